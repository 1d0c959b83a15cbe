#include "inputs/sections.hpp"
#include "models/model_builder.hpp"
#include "models/parser.hpp"
#include "text/limits.hpp"
#include "text/numbers.hpp"
#include "text/shape.hpp"
#include "text/spelling.hpp"

#include <algorithm>
#include <cmath>
#include <fmt/format.h>

namespace epifront {
namespace {

Event::Change read_change(const Value& item, Case& result) {
  const Model& model = result.model;
  std::vector<std::string> names = model.species_names();
  const std::size_t species_count = names.size();
  for (const Parameter& parameter : model.parameters)
    names.push_back(parameter.name);
  const auto index = static_cast<std::size_t>(std::ranges::find(names, item.key) - names.begin());
  if (index == names.size())
    throw InputError(item.key_where,
                     "'" + item.key + "' is neither a species nor a parameter" + suggestion(item.key, names));
  Event::Change change{index < species_count ? Symbol::species(index)
                                             : Symbol::parameter(index - species_count),
                       parse_formula(model, item)};
  const Expr& value = change.value.expr;
  if (index < species_count) {
    if (value.is_constant() &&
        !(std::isfinite(value.constant()) && (value.constant() >= 0 || !model.species[index].nonnegative)))
      throw InputError(item.where, fmt::format("{} cannot be set to {}", item.key, value.constant()));
    return change;
  }
  const Parameter& parameter = model.parameters[change.target.index];
  if (result.mask_parameters.contains(change.target))
    throw InputError(item.key_where,
                     fmt::format("mesh.mask uses '{}', and the mask cannot change during a run", item.key));
  if (value.is_constant() && !parameter.admits(value.constant()))
    throw InputError(item.where, parameter.refusal(value.constant()));
  const std::set<std::size_t> kept =
      change.is_linear() ? std::set{change.target.index} : std::set<std::size_t>();
  // t, or t plus a delay, is meant to record when the event happened.
  const bool is_moment =
      is_linear_in(value, Symbol::time()) && derivatives({&value, 1}, Symbol::time())[0].is(1);
  if (!is_moment)
    if (Rewriter(Symbol::Kind::parameter, model.parameter_values(kept))(value).varies_in_time())
      result.warnings.push_back(
          diagnostic(item.where, "warning",
                     "this is worked out once, at the event, and does not change with time after it; "
                     "for that, write if(t < ..., a, b) under 'parameters'"));
  return change;
}

/// The event's times within the run.
std::vector<double> read_times(const Value& entry, Case& result) {
  const Value& at = entry["at"];
  const Value* every = entry.find("every");
  if (at.is_null() && every == nullptr)
    throw InputError(entry.where, "an event needs 'at' or 'every', or else 'when'");
  if (every == nullptr && entry.find("until") != nullptr)
    throw InputError(entry["until"].key_where, "'until' needs 'every'");
  const double until = entry.find("until") != nullptr ? time_value(entry["until"], result) : INFINITY;
  const double last = std::min(until, result.end.value_or(result.start));
  std::vector<double> times;
  for (const Value& item : at.is_list() ? at.items : std::vector{at}) {
    const double first = item.is_null() ? result.start : time_value(item, result);
    if (until < first) throw InputError(entry["until"].where, "'until' comes before the event's first time");
    if (first < result.start)
      result.warnings.push_back(
          diagnostic(item.where, "warning", "what this event does before the start of the run is left out"));
    if (every == nullptr) {
      if (first >= result.start && first <= result.end.value_or(INFINITY)) times.push_back(first);
      continue;
    }
    const double interval = positive_value(*every);
    constexpr double round_off = 1e-9; // In intervals.
    const double skipped = std::max(0.0, std::ceil((result.start - first) / interval - round_off));
    const double count = std::floor((last - first) / interval + round_off) + 1 - skipped;
    if (count + static_cast<double>(times.size() + result.schedule.size()) > limits::events)
      throw InputError(every->where,
                       fmt::format("the events are over the limit of {} in a run", limits::events));
    for (int k = 0; k < count; ++k)
      times.push_back(std::clamp(
          skipped + k == 0 ? first : rounded(first + (skipped + k) * interval, exact_digits, first),
          result.start, last));
  }
  return times;
}

std::optional<Event::Repetition> read_repetition(const Value& entry, const Case& result) {
  if (entry.find("every") == nullptr || entry.find("until") != nullptr) return std::nullopt;
  Event::Repetition repetition{.first_times = {}, .interval = positive_value(entry["every"])};
  const Value& at = entry["at"];
  for (const Value& item : at.is_list() ? at.items : std::vector{at})
    repetition.first_times.push_back(item.is_null() ? result.start : time_value(item, result));
  return repetition;
}

/// Whether it passes through values, rather than jumping between them.
bool flows(const Expr& expr) {
  if (expr.op() == Op::symbol) return expr.uses(Symbol::Kind::species) || expr.uses(Symbol::Kind::time);
  return expr.op() != Op::floor && expr.op() != Op::equal && !is_inequality(expr.op()) &&
         std::ranges::any_of(expr.operands(), flows);
}

/// An event has one time for the whole domain, so its condition cannot differ between cells.
Formula read_when(const Value& entry, const Value& totals, const Case& result) {
  for (const char* key : {"at", "every", "until"})
    if (const Value* item = entry.find(key))
      throw InputError(item->key_where,
                       "'when' sets the times itself. To test a condition at set times, write it as 'where'; "
                       "to limit it in time, add 'and t > 100' or the like");
  Model scope = result.model;
  for (std::size_t k = 0; k < totals.items.size(); ++k)
    scope.names.emplace(totals.items[k].key, Symbol::species(scope.species.size() + k));
  Formula when = parse_formula(scope, entry["when"]);
  const Expr local = Rewriter([](const Expr& part) {
    return is_mean(part.op()) ? std::optional<Expr>(Symbol::time()) : std::nullopt;
  })(result.model.binder()(when.expr));
  if (result.grid.dimension > 0 && (local.uses(Symbol::Kind::species) || local.varies_in_space()))
    throw InputError(
        when.where,
        "this differs from cell to cell. Take a mean, as in mean(I_h) > 0.05; or for each cell by itself, "
        "write it as 'where' in an event with 'every'");
  visit({&when.expr, 1}, [&](const Expr& part) {
    if (part.op() == Op::equal && !part.operands()[1].is(0) && std::ranges::any_of(part.operands(), flows))
      throw InputError(when.where,
                       "a step will hardly ever meet an equality; write > or <, or use 'at' for a time");
  });
  return when;
}

} // namespace

void read_events(const Value& document, Case& result) {
  for (const Value& entry : document["events"].items) {
    Event event;
    if (const Value* where = entry.find("where")) event.region = parse_formula(result.model, *where);
    for (const Value& item : entry["set"].items)
      event.changes.push_back(read_change(item, result));
    if (event.changes.empty())
      throw InputError(entry["set"].where, "'set' needs at least one species or parameter");
    if (entry.find("when") != nullptr)
      event.when = read_when(entry, document["output"]["cumulative"], result);
    else if (const Value* once = entry.find("once"))
      throw InputError(once->key_where, "'once' needs 'when'");
    event.is_once = says_true(entry["once"]);
    for (const double t : event.when ? std::vector<double>() : read_times(entry, result))
      result.schedule.emplace_back(t, result.events.size());
    event.for_ever = read_repetition(entry, result);
    result.events.push_back(std::move(event));
  }
  std::ranges::sort(result.schedule);
}

} // namespace epifront
