#include "studies/control/effects.hpp"

#include <fmt/format.h>

namespace epifront {
namespace {

/// Sets those to true by which the sum of the tallies has a slope: at the start, without control, or at the
/// highest values. Where no run succeeds, nothing can be said against any.
void find_slopes(Workbench& bench, const ControlledRuns& runs, std::vector<bool>& has_slope) {
  std::vector<double> highest = bench.levels(&Reach::highest);
  for (std::size_t k = 0; k < highest.size(); ++k)
    if (std::isinf(bench.settings.controls[k].highest))
      highest[k] = bench.reaches[k].start + bench.reaches[k].scale;
  bool has_run = false;
  for (const std::vector<double>& levels :
       {bench.levels(&Reach::start), bench.levels(&Reach::without), highest}) {
    if (std::ranges::count(has_slope, false) == 0) return;
    const Plan plan = bench.even_plan(levels);
    has_run |= bench.attempt([&] {
      const Vector gradient =
          runs.run_with_gradient(plan, {.settings = bench.solver},
                                 [](const Vector& totals) { return Vector::Ones(totals.size()); })
              .gradient;
      for (std::size_t k = 0; k < levels.size(); ++k)
        if (plan.part_of(gradient, k).any()) has_slope[k] = true;
    });
  }
  if (!has_run) has_slope.assign(has_slope.size(), true);
}

} // namespace

std::vector<bool> controls_with_an_effect(Workbench& bench) {
  const ControlSettings& settings = bench.settings;
  std::vector<Tally> burdens{burden_part(settings.objective, bench.problem)};
  if (settings.budget) burdens.push_back(burden_part({settings.budget->cost}, bench.problem));
  const bool has_burden = std::ranges::any_of(burdens, [](const Tally& each) {
    return (each.running.expr + each.terminal.expr).uses(Symbol::Kind::species);
  });
  std::vector<bool> moves_burden(settings.controls.size());
  if (has_burden) find_slopes(bench, ControlledRuns(bench.ground, burdens), moves_burden);
  std::vector<bool> has_effect = moves_burden;
  find_slopes(bench, ControlledRuns(bench.ground, {&settings.objective, 1}), has_effect);

  constexpr const char* advice =
      "A jump, such as t < u or I > 0.1, hides an effect from the search; smooth it with tanh";
  for (std::size_t k = 0; k < has_effect.size(); ++k) {
    const Control& control = settings.controls[k];
    if (std::ranges::count(has_effect, true) == 0)
      throw InputError(control.where,
                       fmt::format("{} has no effect on the objective, so there is nothing to choose. {}",
                                   control.name, advice));
    if (!has_effect[k])
      bench.warn(control.where, fmt::format("{} has no effect on the objective, and stays at {}. {}",
                                            control.name, bench.reaches[k].without, advice));
    else if (has_burden && !moves_burden[k])
      bench.warn(control.where, fmt::format("{} has no effect on the burden, and only changes the costs. {}",
                                            control.name, advice));
  }
  return has_effect;
}

} // namespace epifront
