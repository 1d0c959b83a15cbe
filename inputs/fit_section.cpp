// The section `fit`. What only matters to a fit, such as whether the rows lie in the run, is checked by the
// fit.
#include "inputs/data/arrival_table.hpp"
#include "inputs/sections.hpp"
#include "models/model_builder.hpp"
#include "models/parser.hpp"
#include "text/spelling.hpp"

#include <cmath>
#include <fmt/format.h>

namespace epifront {
namespace {

constexpr std::string_view initial_prefix = "initial.";

Unknown named_unknown(const Value& item, const Model& model) {
  const bool has_prefix = item.key.starts_with(initial_prefix);
  const std::string name = has_prefix ? item.key.substr(initial_prefix.size()) : item.key;
  Unknown unknown{.name = item.key,
                  .is_initial = has_prefix || std::ranges::count(model.species, name, &Species::name) > 0,
                  .where = item.key_where};
  unknown.index = unknown.is_initial ? model.species_index(name, item.key_where)
                                     : model.parameter_index(name, item.key_where);
  unknown.lowest = !unknown.is_initial                        ? model.parameters[unknown.index].lowest
                   : model.species[unknown.index].nonnegative ? 0
                                                              : -INFINITY;
  unknown.highest = unknown.is_initial ? INFINITY : model.parameters[unknown.index].highest;
  return unknown;
}

double middle_of(double lowest, double highest) {
  if (std::isfinite(highest - lowest))
    return lowest > 0 ? std::sqrt(lowest * highest) : (lowest + highest) / 2;
  return std::isfinite(lowest) ? lowest + std::max(1.0, std::abs(lowest)) : std::min(0.0, highest - 1);
}

Unknown read_unknown(const Value& item, const Case& result) {
  Unknown unknown = named_unknown(item, result.model);
  if (const Value& range = item.is_list() ? item : item["range"]; range.is_list())
    std::tie(unknown.lowest, unknown.highest) =
        read_range_within(range, item.key, {unknown.lowest, unknown.highest});
  const Expr own = result.model.binder()(unknown.is_initial ? result.initial.values[unknown.index].expr
                                                            : Symbol::parameter(unknown.index));
  const auto admits = [&](double value) { return value >= unknown.lowest && value <= unknown.highest; };
  unknown.start = own.is_constant() && admits(own.constant()) ? own.constant()
                                                              : middle_of(unknown.lowest, unknown.highest);
  if (const Value* start = item.find("start"))
    unknown.start = read_start_within(*start, {unknown.lowest, unknown.highest});
  return unknown;
}

void read_place(const Value& at, const Case& result, Observation& observation) {
  std::vector<std::string> names;
  for (const Probe& probe : result.output.probes)
    names.push_back(probe.name);
  for (const Region& region : result.output.regions)
    names.push_back(region.name);
  const std::optional<std::size_t> place = find_name(names, at.text);
  if (!place)
    throw InputError(at.where, "'" + at.text + "' is in neither output.probes nor output.regions" +
                                   (names.empty() ? "" : suggestion(at.text, names)));
  if (std::ranges::count(names, at.text) > 1)
    throw InputError(at.where, "a probe and a region both have this name; rename one");
  const std::size_t probes = result.output.probes.size();
  if (*place < probes)
    observation.probe = place;
  else
    observation.region = *place - probes;
}

void refuse_keys(const Value& entry, std::initializer_list<const char*> keys, const std::string& cause) {
  for (const char* key : keys)
    if (const Value* item = entry.find(key))
      throw InputError(item->key_where, fmt::format("'{}' {}", key, cause));
}

void read_measurement(const Value& entry, const Case& result, Observation& observation) {
  refuse_keys(entry, {"rows", "time_column", "time_format", "dates", "decimal"},
              "belongs in the entry under 'data'");
  if (entry.find("model") == nullptr)
    throw InputError(entry.where, "this needs the key 'model': the expression that was observed");
  observation.name = entry["data"].text;
  observation.model = parse_formula(with_output_names(result), entry["model"]);
  if (entry["over"].text == "interval")
    observation.kind = Observation::Kind::interval;
  else
    refuse_keys(entry, {"periods", "length"}, "needs 'over: interval'");
  if (const Value* periods = entry.find("periods")) observation.periods_end = periods->text == "ending";
  observation.has_uneven_periods = entry["length"].text == "uneven";
  if (const Value* length = entry.find("length"); length != nullptr && !observation.has_uneven_periods)
    observation.period_length = positive_value(*length);
  if (const Value* at = entry.find("at")) read_place(*at, result, observation);
}

Observation read_observation(const Value& entry, const Case& result) {
  Observation observation{.name = "arrivals", .where = entry.where};
  const bool is_arrival = entry.find("arrivals") != nullptr;
  if (is_arrival) {
    refuse_keys(entry, {"model", "over", "at", "periods", "length"},
                "does not go with 'arrivals', which are those of `front`");
    observation.kind = Observation::Kind::arrival;
  } else {
    read_measurement(entry, result, observation);
  }
  if (const Value* errors = entry.find("errors"))
    observation.errors = static_cast<Observation::Errors>(
        std::ranges::find(Observation::error_names, errors->text) - Observation::error_names.begin());
  if (is_arrival && observation.counts())
    throw InputError(entry["errors"].where, "times are no counts; their errors are normal or lognormal");
  if (observation.errors == Observation::Errors::poisson)
    refuse_keys(entry, {"sigma"},
                "does not go with Poisson errors, whose spread is fixed; use negative-binomial");
  if (const Value* sigma = entry.find("sigma")) observation.sigma = positive_value(*sigma);
  return observation;
}

} // namespace

bool is_observed(const Value& document, const std::string& entry) {
  return std::ranges::any_of(document["fit"]["observations"].items,
                             [&](const Value& each) { return each["data"].text == entry; });
}

void read_arrival_tables(Value& document, const FileReader& read, Case& result) {
  Value* section = document.find("fit");
  if (section == nullptr) return;
  std::vector<Value>& entries = section->find("observations")->items;
  for (std::size_t k = 0; k < entries.size(); ++k) {
    Value* file = entries[k].find("arrivals");
    if ((file != nullptr) == (entries[k].find("data") != nullptr))
      throw InputError(entries[k].where, "an observation needs either 'data' or 'arrivals'");
    if (const Value* name = entries[k].find("data");
        name != nullptr && document["data"][name->text].find("series") == nullptr)
      throw InputError(
          name->where,
          fmt::format("there is no such series; name its file under 'data', as in `data: {{cases: {{series: "
                      "cases.csv}}}}`{}",
                      document["data"].items.empty() ? "" : suggestion(name->text, document["data"].keys())));
    if (file == nullptr) continue;
    if (document.find("mesh") == nullptr)
      throw InputError(file->key_where, "arrivals need a mesh, and this case has none");
    document.set_default("front", Value::map());
    const Location text = read_source(read, take_path(*file), file->where);
    result.observed[fmt::format("arrivals {}", k)] =
        std::make_shared<const ObservedTable>(read_arrivals(text, entries[k], result.clock, result.warnings));
  }
}

void read_fit(const Value& document, Case& result) {
  const Value* section = document.find("fit");
  if (section == nullptr) return;
  FitSettings fit{.unknowns = {}, .observations = {}, .where = section->key_where};
  for (const Value& item : (*section)["parameters"].items) {
    const Unknown unknown = read_unknown(item, result);
    for (const Unknown& other : fit.unknowns)
      if (other.is_initial == unknown.is_initial && other.index == unknown.index)
        throw InputError(item.key_where, "this is already listed as " + other.name);
    fit.unknowns.push_back(unknown);
  }
  if (fit.unknowns.empty())
    throw InputError((*section)["parameters"].where,
                     "a fit needs at least one parameter, as in {b: [0.05, 2]}");
  for (const Value& entry : (*section)["observations"].items) {
    Observation observation = read_observation(entry, result);
    const bool is_arrival = observation.kind == Observation::Kind::arrival;
    observation.table = result.observed.at(is_arrival ? fmt::format("arrivals {}", fit.observations.size())
                                                      : observation.name);
    if (std::ranges::count(fit.observations, observation.name, &Observation::name) > 0)
      observation.name += fmt::format(" {}", fit.observations.size());
    fit.observations.push_back(std::move(observation));
  }
  result.fit = std::make_shared<const FitSettings>(std::move(fit));
}

} // namespace epifront
