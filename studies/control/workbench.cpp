#include "studies/control/workbench.hpp"

#include "solver/pilot/calibration.hpp"
#include "studies/control/trial_plans.hpp"
#include "studies/run/case_run.hpp"
#include "studies/run/local_analysis.hpp"
#include "studies/settings/case_edits.hpp"
#include "text/numbers.hpp"

#include <fmt/format.h>

namespace epifront {
namespace {

constexpr double most_intervals = 10'000;
constexpr double most_unknowns = 2e7;

bool has_moving_map(const ControlSettings& settings) {
  return std::ranges::any_of(settings.controls,
                             [](const Control& each) { return each.varies_in_time && each.varies_in_space; });
}

Case with_levels(Case problem, std::span<const double> levels) {
  for (std::size_t k = 0; k < levels.size(); ++k)
    problem.model.parameters[problem.control->controls[k].parameter].value.expr = levels[k];
  return problem;
}

/// Other parameters may be made of the controls, and have ranges of their own.
void check_ranges_at_bounds(const Case& problem, const Landscape& landscape,
                            const std::vector<Reach>& reaches) {
  for (double Control::*bound : {&Control::lowest, &Control::highest}) {
    std::vector<double> levels;
    for (const Control& control : problem.control->controls)
      levels.push_back(std::isinf(control.*bound) ? reaches[levels.size()].start : control.*bound);
    Case at_bounds = with_levels(problem, levels);
    std::ranges::fill(at_bounds.initial.values, Formula());
    starting_state(at_bounds, landscape, {});
  }
}

std::vector<Reach> reaches_of(const Case& problem) {
  std::vector<Reach> reaches;
  for (const Control& control : problem.control->controls)
    reaches.push_back(Reach::of(control, problem.model));
  return reaches;
}

/// Pilots choose them for the case without control. In one cell, the usual tolerance is more than a search
/// needs.
SolverSettings settings_for_search(const Case& without, const Ground& ground, Listener& listener) {
  constexpr double enough_in_one_cell = 1e-6;
  SolverSettings wanted = without.solver;
  wanted.method = SolverSettings::Method::factored;
  if (without.grid.dimension == 0 && !wanted.is_rtol_given)
    wanted.rtol = wanted.default_rtol = enough_in_one_cell;
  Planes start = ground.landscape.domain.make_planes(ground.start.count());
  copy_cells(ground.start, start);
  return calibrate(without, ground.landscape, start, wanted, [&] { return listener.is_interrupted(); })
      .settings;
}

std::array<int, 2> cells_of_a_patch(const Case& problem) {
  constexpr double most_patches = 65'536;
  constexpr double most_patches_of_a_moving_map = 8192;
  const Grid& grid = problem.grid;
  const ControlSettings& settings = *problem.control;
  if (std::ranges::none_of(settings.controls, &Control::varies_in_space))
    return {grid.axes[0].cells, grid.axes[1].cells};
  const double crowding = static_cast<double>(grid.cell_count()) /
                          (has_moving_map(settings) ? most_patches_of_a_moving_map : most_patches);
  std::array<int, 2> sides{1, 1};
  for (int axis = 0; axis < grid.dimension; ++axis) {
    const Axis& line = grid.axes[axis];
    const double cells = settings.spacing ? std::round(*settings.spacing / line.spacing())
                                          : std::ceil(std::pow(crowding, 1.0 / grid.dimension));
    sides[axis] = static_cast<int>(std::clamp<double>(cells, 1, line.cells));
  }
  return sides;
}

/// The greatest of 1, 2, 5, 10, ... (or 0.1, ...) that is at most `value`.
double round_down(double value) {
  const double power = std::pow(10.0, std::floor(std::log10(value)));
  return rounded(power * (value >= 5 * power ? 5 : value >= 2 * power ? 2 : 1), 1);
}

std::vector<double> knots_every(double interval, const Case& problem) {
  constexpr double least_last_interval = 1e-6;
  const double end = problem.end.value_or(problem.start);
  std::vector<double> knots{problem.start};
  for (int k = 1; problem.start + (k + least_last_interval) * interval < end; ++k)
    knots.push_back(rounded(problem.start + k * interval, exact_digits, problem.start));
  knots.push_back(end);
  return knots;
}

/// The steps of a run follow its seasons and its swings, and so must the knots.
std::vector<double> first_knots_of(Workbench& bench) {
  constexpr std::size_t steps_an_interval = 8;
  constexpr std::size_t most_at_first = 500;
  constexpr std::size_t most_for_a_moving_map = 24;
  const Case& problem = bench.problem;
  const double duration = problem.end.value_or(problem.start) - problem.start;
  if (std::ranges::none_of(bench.settings.controls, &Control::varies_in_time)) return bench.first_knots;
  if (bench.settings.every) return knots_every(*bench.settings.every, problem);
  std::size_t steps = 0;
  SolverSettings adaptive = bench.solver;
  adaptive.dt.reset();
  for (double Reach::*level : {&Reach::without, &Reach::start})
    bench.attempt([&] {
      steps = std::max(
          steps,
          bench.runs.run(bench.even_plan(bench.levels(level)), {.settings = adaptive}).step_ends.size());
    });
  const std::size_t intervals =
      std::min(std::max(steps / steps_an_interval, bench.effort.fewest_intervals),
               has_moving_map(bench.settings) ? most_for_a_moving_map : most_at_first);
  return knots_every(round_down(duration / static_cast<double>(intervals)), problem);
}

std::vector<Tally> search_tallies(const ControlSettings& settings) {
  if (!settings.budget) return {settings.objective};
  return {settings.objective, {settings.budget->cost}};
}

} // namespace

SearchEffort SearchEffort::for_case(const Case& problem) {
  constexpr std::array<SearchEffort, 3> by_dimension{{
      {.tolerance = 1e-9,
       .final_accuracy = 1e-6,
       .evaluations_a_round = 100,
       .most_rounds = 60,
       .fewest_intervals = 30,
       .most_refinements = 6,
       .straying = 0.001},
      {.tolerance = 1e-6,
       .final_accuracy = 1e-4,
       .evaluations_a_round = 50,
       .most_rounds = 30,
       .fewest_intervals = 16,
       .most_refinements = 3,
       .straying = 0.01},
      {.tolerance = 3e-5,
       .final_accuracy = 3e-4,
       .evaluations_a_round = 30,
       .most_rounds = 20,
       .fewest_intervals = 12,
       .most_refinements = 2,
       .straying = 0.02},
  }};
  SearchEffort effort = by_dimension[problem.grid.dimension];
  effort.tolerance = problem.control->tolerance.value_or(effort.tolerance);
  if (has_moving_map(*problem.control)) effort.most_refinements = 1;
  return effort;
}

Reach Reach::of(const Control& control, const Model& model) {
  constexpr double far_away = 1e15; // In scales.
  if (std::isfinite(control.highest - control.lowest))
    return {.lowest = control.lowest,
            .highest = control.highest,
            .without = control.lowest,
            .start = control.start.value_or((control.lowest + control.highest) / 2),
            .scale = control.highest - control.lowest};
  const Expr own = model.binder()(Symbol::parameter(control.parameter));
  const double without = std::isfinite(control.lowest) ? control.lowest : std::min(0.0, control.highest);
  const double start = control.start.value_or(
      own.is_constant() ? std::clamp(own.constant(), control.lowest, control.highest) : without);
  const double size = std::max(std::abs(start), std::abs(without));
  const double scale = size > 0 ? size : 1;
  const double far = far_away * std::max(scale, 1.0);
  return {.lowest = std::max(control.lowest, -far),
          .highest = std::min(control.highest, far),
          .without = without,
          .start = start,
          .scale = scale};
}

Workbench::Workbench(const Case& problem, const Landscape& landscape, Listener& listener)
    : problem(problem), settings(*problem.control), audience{landscape.domain.ranks(), listener},
      effort(SearchEffort::for_case(problem)),
      reaches(reaches_of(problem)), ground{.plain = problem,
                                           .landscape = landscape,
                                           .start = starting_state(problem, landscape, base_state(problem)),
                                           .check =
                                               [this] {
                                                 if (audience.ranks.any(audience.listener.is_stop_due()))
                                                   throw Interrupted();
                                               }},
      solver(settings_for_search(with_levels(problem, levels(&Reach::without)), ground, listener)),
      patches(landscape.domain, cells_of_a_patch(problem)),
      runs(ground, search_tallies(settings)), first_knots{problem.start,
                                                          problem.end.value_or(problem.start)} {
  check_ranges_at_bounds(problem, landscape, reaches);
  tame_starts(*this);
  first_knots = first_knots_of(*this);
  if (const auto unknowns =
          static_cast<double>(patches.count() * (has_moving_map(settings) ? first_knots.size() : 1));
      unknowns > most_unknowns)
    throw InputError(
        settings.where,
        fmt::format(
            "a control would have {:.3g} values, over the limit of {:.3g}; raise 'spacing' or 'every'",
            unknowns, most_unknowns));
  for (const Control& control : settings.controls)
    warn_of_lost_variation(control);
}

void Workbench::warn_of_lost_variation(const Control& control) {
  const Symbol parameter = Symbol::parameter(control.parameter);
  if (!problem.model.binder()(parameter).is_constant())
    warn(control.where,
         control.name + " varies in this case, and the control takes the place of that whole expression");
  for (const Event& event : problem.events)
    for (const Event::Change& change : event.changes)
      if (control.varies_in_time && change.target == parameter && !change.is_linear() &&
          is_switched_on(problem, event))
        warn(change.value.where,
             "this is worked out once, so the control " + control.name + " has no effect after the event");
}

std::vector<double> Workbench::levels(double Reach::*which) const {
  std::vector<double> values(reaches.size());
  std::ranges::transform(reaches, values.begin(), which);
  return values;
}

bool Workbench::attempt(const std::function<void()>& work) {
  try {
    work();
    return true;
  } catch (const Interrupted&) {
    throw;
  } catch (const Error& error) {
    last_failure = error.details();
    return false;
  }
}

std::optional<Vector> Workbench::try_run(const Plan& plan, const ControlledRuns::Setup& setup) {
  std::optional<Vector> totals;
  attempt([&] { totals = runs.run(plan, setup).totals; });
  return totals;
}

void Workbench::warn(const Location& where, const std::string& cause) {
  audience.notify(warnings.emplace_back(diagnostic(where, "warning", cause)));
}

void require_controls(const Case& problem, const Location& start_of_case) {
  if (!problem.control)
    throw InputError(start_of_case, "the case has no section 'control', such as `control: {controls: "
                                    "{epsilon: [0, 0.9]}, minimise: I_h + 0.05*epsilon^2}`");
  require_end(problem);
  const ControlSettings& settings = *problem.control;
  const double duration = problem.end.value_or(problem.start) - problem.start;
  if (!(duration > 0)) throw InputError(problem.time_where, "a search needs a run that takes some time");
  if (duration / settings.every.value_or(duration) > most_intervals)
    throw InputError(settings.where,
                     fmt::format("'every' gives more knots than the limit of {}", most_intervals));
  for (const Control& control : settings.controls) {
    if (control.varies_in_space && problem.grid.dimension == 0)
      throw InputError(control.where, control.name + " cannot vary in space, since the case has no mesh");
    if (problem.mask_parameters.contains(Symbol::parameter(control.parameter)))
      throw InputError(control.where, "the mask depends on this, so it cannot be a control");
  }
}

} // namespace epifront
