// The sections `output`, `checkpoint` and `front`.
#include "inputs/sections.hpp"
#include "models/model_builder.hpp"
#include "models/parser.hpp"
#include "text/durations.hpp"
#include "text/limits.hpp"
#include "text/numbers.hpp"
#include "text/spelling.hpp"

#include <algorithm>
#include <cmath>
#include <fmt/format.h>
#include <utility>

namespace epifront {
namespace {

/// The least of 1, 2, 5, 10, ... (or 0.1, ...) that is at least `value`.
double round_up(double value) {
  for (int exponent = static_cast<int>(std::floor(std::log10(value)));; ++exponent)
    for (const int digit : {1, 2, 5})
      if (const double round = rounded(digit * std::pow(10.0, exponent), 1); round >= value) return round;
}

std::vector<double> regular_times(const Value& every, double start, double end, std::size_t most) {
  const double interval = positive_value(every);
  constexpr double round_off = 1e-12;
  const double count = std::ceil((end - start) / interval * (1 - round_off));
  if (count > static_cast<double>(most))
    throw InputError(every.where,
                     fmt::format("this gives {:.0f} outputs, over the limit of {}", count, most));
  std::vector<double> times;
  for (std::size_t k = 1; k < static_cast<std::size_t>(count); ++k)
    times.push_back(rounded(start + static_cast<double>(k) * interval, exact_digits, start));
  return times;
}

std::vector<double> listed_times(const Value& list, double end, std::size_t most, Case& result) {
  if (list.items.size() > most)
    throw InputError(list.where, fmt::format("the list is over the limit of {} outputs", most));
  std::vector<double> times;
  bool warned = false;
  for (const Value& item : list.items) {
    const double time = time_value(item, result);
    if (time >= result.start && time <= end)
      times.push_back(time);
    else if (!std::exchange(warned, true))
      result.warnings.push_back(
          diagnostic(item.where, "warning", "output times outside the run are not written"));
  }
  return times;
}

/// Each may use those before it, and a derived field may use the totals.
void read_formulas(const Value& section, Case& result) {
  for (const auto& [key, list] :
       {std::pair("cumulative", &result.output.cumulative), {"derived", &result.output.derived}}) {
    for (const Value& item : section[key].items) {
      check_name(item);
      if (item.key == "t" || std::ranges::count(result.field_names(), item.key) > 0)
        throw InputError(item.key_where,
                         "the outputs already have a column '" + item.key + "'; choose another name");
      list->push_back({item.key, parse_formula(with_output_names(result), item)});
    }
  }
}

void read_maps(Value& section, Case& result) {
  const bool is_written = result.grid.dimension > 0 && (!result.output.fields.empty() || result.georeference);
  const Value* maps = section.find("maps");
  const auto has = [&](const char* name) {
    return is_written && (maps == nullptr || std::ranges::count(maps->items, name, &Value::text) > 0);
  };
  result.output.maps_arrival = has("arrival_time") && result.front;
  // On a line, front.csv already shows the speed at each place.
  result.output.maps_speed = has("speed") && result.front && (maps != nullptr || result.grid.dimension == 2);
  if (has("R0")) result.output.r0_time = result.start;
  const Value* time = section.find("r0_time");
  if (time == nullptr || !has("R0")) return;
  result.output.r0_time = time_value(*time, result);
  if (result.output.r0_time < result.start || result.output.r0_time > result.end.value_or(INFINITY))
    throw InputError(time->where, "this time is outside the run");
}

void read_fields(Value& section, Case& result) {
  const std::vector<std::string> names = result.field_names();
  Value all = Value::list();
  if (result.grid.dimension > 0)
    for (const std::string& name : names)
      all.items.push_back(Value::scalar(name));
  for (const Value& item : section.set_default("fields", all).items) {
    if (std::ranges::count(names, item.text) == 0)
      throw InputError(item.where, "unknown field '" + item.text + "'" + suggestion(item.text, names));
    if (result.grid.dimension == 0) continue; // There are no frames.
    if (std::ranges::count(result.output.fields, item.text) > 0)
      throw InputError(item.where, "'" + item.text + "' is listed twice");
    result.output.fields.push_back(item.text);
  }
}

std::size_t default_front_species(const Case& result, const Location& where) {
  const std::vector<std::size_t> infected = result.model.infected();
  if (infected.empty()) {
    if (result.model.species.size() == 1) return 0;
    throw InputError(where, "'front' needs the key 'species', since no species is marked 'infected'");
  }
  Rewriter bind = result.model.binder();
  const auto seeded = std::ranges::find_if(
      infected, [&](std::size_t s) { return bind(result.initial.values[s].expr).varies_in_space(); });
  return seeded != infected.end() ? *seeded : infected.front();
}

} // namespace

Model with_output_names(const Case& result) {
  Model scope = result.model;
  std::size_t species = scope.species.size();
  for (const NamedFormula& total : result.output.cumulative)
    scope.names.emplace(total.name, Symbol::species(species++));
  for (const NamedFormula& derived : result.output.derived)
    scope.names.emplace(derived.name, derived.formula.expr);
  return scope;
}

void read_output(Value& document, Case& result) {
  Value& section = document.set_default("output", Value::map());
  read_formulas(section, result);
  read_fields(section, result);
  read_maps(section, result);
  for (const Value& item : section["probes"].items)
    result.output.probes.push_back({item.key, read_point(item, result), item.where});
  if (section.find("every") != nullptr && section.find("times") != nullptr)
    throw InputError(section["times"].key_where, "give either 'every' or 'times'");
  result.output.has_default_times = section.find("every") == nullptr && section.find("times") == nullptr;
  if (!result.end) return;
  const double end = *result.end;
  const std::size_t most = result.output.fields.empty() ? limits::outputs : limits::frames;
  constexpr std::array most_by_default{500, 100, 20};
  std::vector<double>& times = result.output.times;
  if (const Value* list = section.find("times"))
    times = listed_times(*list, end, most, result);
  else
    times = regular_times(
        section.set_default(
            "every", Value::number(round_up((end - result.start) / most_by_default[result.grid.dimension]))),
        result.start, end, most);
  times.insert(times.end(), {result.start, end});
  std::ranges::sort(times);
  times.erase(std::unique(times.begin(), times.end()), times.end());
}

void read_checkpoint(Value& document, Case& result) {
  const Value& every =
      document.set_default("checkpoint", Value::map()).set_default("every", Value::scalar("30m"));
  result.checkpoint_seconds = read_duration(every.text, every.where);
}

void read_front(Value& document, Case& result) {
  Value* section = document.find("front");
  if (section == nullptr) return;
  if (result.grid.dimension == 0)
    throw InputError(section->key_where, "'front' needs a mesh, and this case has none");
  FrontSettings front;
  front.where = section->key_where;
  if (const Value* species = section->find("species"))
    front.species = result.model.species_index(species->text, species->where);
  else
    front.species = default_front_species(result, front.where);
  section->set_default("species", Value::scalar(result.model.species[front.species].name));
  if (const Value* level = section->find("level")) front.level = positive_value(*level);
  if (const Value* origin = section->find("origin")) front.origin = read_point(*origin, result);
  result.front = front;
}

} // namespace epifront
