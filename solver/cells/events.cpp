#include "solver/cells/events.hpp"

#include <array>
#include <fmt/format.h>

namespace epifront {
namespace {

/// A parameter that events set is factor * (its own value) + offset. These are its two fields, in order.
constexpr std::array<double, 2> neutral_factor_and_offset{1, 0};
constexpr std::size_t fields_of_a_parameter = neutral_factor_and_offset.size();

/// For each parameter that events set: the first of its two adjustable fields.
std::map<std::size_t, std::size_t> adjustable_slots(const Case& problem) {
  std::map<std::size_t, std::size_t> slots;
  for (const Event& event : problem.events)
    for (const Event::Change& change : event.changes)
      if (change.target.kind == Symbol::Kind::parameter)
        slots.emplace(change.target.index, fields_of_a_parameter * slots.size());
  return slots;
}

/// A plane that the event writes, and its new value.
struct Assignment {
  Planes* planes;
  std::size_t plane;
  Expr value;
  const Event::Change* of_species;
};

std::vector<Assignment> assignments_of(const Case& problem, const Event& event,
                                       Discretisation& discretisation) {
  std::vector<Assignment> assignments;
  const Expr& region = event.region.expr;
  for (const Event::Change& change : event.changes) {
    const Expr& value = change.value.expr;
    if (change.target.kind == Symbol::Kind::species) {
      assignments.push_back(
          {&discretisation.state, change.target.index, select(region, value, change.target), &change});
      continue;
    }
    const std::size_t slot = adjustable_slots(problem).at(change.target.index);
    const Expr factor = Symbol::field(problem.rasters.size() + slot);
    const Expr offset = Symbol::field(problem.rasters.size() + slot + 1);
    const auto [new_factor, new_offset] = factor_and_offset_after(change, factor, offset);
    const std::span<Planes> fields = discretisation.environment.adjustable();
    assignments.push_back({&fields[slot], 0, select(region, new_factor, factor), nullptr});
    assignments.push_back({&fields[slot + 1], 0, select(region, new_offset, offset), nullptr});
  }
  return assignments;
}

} // namespace

Model adjustable_model(const Case& problem) {
  Model model = problem.model;
  for (const auto& [parameter, slot] : adjustable_slots(problem)) {
    Expr& value = model.parameters[parameter].value.expr;
    value = Symbol::field(problem.rasters.size() + slot) * value +
            Symbol::field(problem.rasters.size() + slot + 1);
  }
  return model;
}

std::vector<std::string> adjustable_field_names(const Case& problem) {
  const std::map<std::size_t, std::size_t> slots = adjustable_slots(problem);
  std::vector<std::string> names(fields_of_a_parameter * slots.size());
  for (const auto& [parameter, slot] : slots) {
    names[slot] = "factor/" + problem.model.parameters[parameter].name;
    names[slot + 1] = "offset/" + problem.model.parameters[parameter].name;
  }
  return names;
}

void reset_adjustable(Environment& environment) {
  const std::span<Planes> fields = environment.adjustable();
  for (std::size_t k = 0; k < fields.size(); ++k)
    for (int j = 0; j < fields[k].rows(); ++j)
      std::ranges::fill(fields[k].cells(0, j), neutral_factor_and_offset[k % fields_of_a_parameter]);
}

Environment environment_at_start(const Case& problem, const Landscape& landscape) {
  Environment environment(landscape, problem.series, adjustable_field_names(problem).size(),
                          std::min(1.0, problem.end.value_or(problem.start) - problem.start));
  reset_adjustable(environment);
  environment.stop_at(problem.start);
  return environment;
}

/// For value = a p + b with p = factor p_0 + offset, the new offset is the value at p = offset.
std::array<Expr, 2> factor_and_offset_after(const Event::Change& change, const Expr& factor,
                                            const Expr& offset) {
  const Expr& value = change.value.expr;
  if (!change.is_linear()) return {0, value};
  Rewriter at_offset([&](const Expr& part) {
    return part.op() == Op::symbol && part.symbol() == change.target ? std::optional(offset) : std::nullopt;
  });
  return {derivatives({&value, 1}, change.target)[0] * factor, at_offset(value)};
}

void apply_event(const Case& problem, const Event& event, double t, Discretisation& discretisation) {
  const Domain& domain = discretisation.domain;
  const std::vector<Assignment> assignments = assignments_of(problem, event, discretisation);
  std::vector<Expr> values(assignments.size());
  std::ranges::transform(assignments, values.begin(), &Assignment::value);
  discretisation.environment.stop_at(t);
  discretisation.means.take(discretisation.state, Means::Of::everything);
  CellProgram program(discretisation.environment,
                      discretisation.environment.masked(discretisation.equations.prepared(values)));
  program.prepare();
  Planes row(values.size(), domain.columns(), 1);
  const auto check_row = [&](int j) {
    for (std::size_t k = 0; k < assignments.size(); ++k) {
      const Event::Change* change = assignments[k].of_species;
      for (int i = 0; change != nullptr && i < domain.columns(); ++i)
        if (const double value = row.row(k, 0)[i];
            !std::isfinite(value) || discretisation.tolerance.is_negative(change->target.index, value))
          throw InputError(change->value.where,
                           fmt::format("at t = {:.6g} this sets {} to {:.6g}{}", t,
                                       discretisation.equations.species[change->target.index].name, value,
                                       domain.describe_cell(i, j)),
                           t);
    }
  };
  domain.ranks().together([&] {
    for (int j = 0; j < domain.rows(); ++j) {
      program.run(&discretisation.state, j, row, 0); // Every value is from before the event.
      check_row(j);
      for (std::size_t k = 0; k < assignments.size(); ++k)
        std::ranges::copy(row.cells(k, 0), assignments[k].planes->row(assignments[k].plane, j));
    }
  });
}

} // namespace epifront
