#include "studies/control/assessment.hpp"

#include "postprocess/frame.hpp"

namespace epifront {
namespace {

constexpr std::size_t burden_place = spending_tally + 1;

std::vector<Tally> assessed_tallies(const Case& problem) {
  const ControlSettings& settings = *problem.control;
  return {settings.objective, {settings.budget ? settings.budget->cost : Formula()}, burden_tally(problem)};
}

} // namespace

Tally burden_tally(const Case& problem) {
  const ControlSettings& settings = *problem.control;
  return settings.burden ? Tally{*settings.burden} : burden_part(settings.objective, problem);
}

Assessor::Assessor(Workbench& bench)
    : bench_(bench), runs_(bench.ground, assessed_tallies(bench.problem), ControlledCase::Outputs::kept) {}

Assessment Assessor::at_tolerance(const Plan& plan, double rtol) const {
  const Case& problem = bench_.problem;
  const std::vector<double>& times = problem.output.times;
  ControlledRuns::Setup setup{.settings = bench_.solver, .stops = times};
  setup.settings.rtol = rtol;
  Assessment result{.rtol = rtol, .series = {.columns = problem.field_names(), .rows = {}}};
  result.series.columns.insert(result.series.columns.begin(), "t");
  const std::vector<Expr> fields = problem.field_expressions();
  const Vector totals =
      runs_
          .run(plan, setup,
               [&](Simulation& simulation) {
                 if (!std::ranges::binary_search(times, simulation.time())) return;
                 std::vector<double>& row = result.series.rows.emplace_back(
                     means(bench_.ground.landscape.domain, simulation.evaluate(fields)));
                 row.insert(row.begin(), simulation.time());
                 if (simulation.time() == times.back())
                   result.burden_map = simulation.evaluate({&runs_.controlled().totals[burden_place], 1});
               })
          .totals;
  result.objective = totals[objective_tally];
  result.spending = totals[spending_tally];
  result.burden = totals[burden_place];
  return result;
}

Assessment Assessor::assess(const Plan& plan) const {
  constexpr double tighter = 10; // Error control then leaves a tenth of the error.
  constexpr int most_tightenings = 4;
  constexpr double lowest_rtol = 1e-13;
  Assessment result = at_tolerance(plan, bench_.solver.rtol);
  for (int k = 0; k < most_tightenings && !bench_.solver.dt && result.rtol / tighter > lowest_rtol; ++k) {
    const double before = result.objective;
    result = at_tolerance(plan, result.rtol / tighter);
    const double change = std::abs(result.objective - before);
    result.time_error = change == 0 ? 0 : change / (tighter - 1) / std::abs(result.objective);
    if (change <= tighter * bench_.effort.final_accuracy / 2 * std::abs(result.objective)) break;
  }
  return result;
}

bool Assessor::is_singular(const Plan& plan) const {
  constexpr double wider_margin = 1e-9;
  constexpr double abrupt_change = 0.05;
  if (std::ranges::none_of(runs_.controlled().controls, &ControlledCase::StandIn::may_be_singular))
    return false;
  const double near = runs_.run(plan, {.settings = bench_.solver}).totals[objective_tally];
  const double further =
      runs_.run(plan, {.settings = bench_.solver, .margin = wider_margin}).totals[objective_tally];
  return std::abs(near - further) > abrupt_change * std::abs(near) && std::abs(near) > std::abs(further);
}

} // namespace epifront
