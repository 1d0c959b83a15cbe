#include "studies/control/trial_plans.hpp"

#include "studies/control/search.hpp"

#include <numbers>

namespace epifront {
namespace {

double nearest_to_zero(const Reach& reach) {
  return std::clamp(0.0, reach.lowest, reach.highest);
}

/// A vector like the plan's values, with 0 for a control that is not used.
Vector sizes_of_used(const Workbench& bench, const Plan& plan, const std::vector<bool>& is_used) {
  std::vector<double> sizes = sizes_of_controls(bench, plan);
  for (std::size_t k = 0; k < sizes.size(); ++k)
    if (!is_used[k]) sizes[k] = 0;
  return plan.spread(sizes);
}

enum class Tilt : std::uint8_t { along_x, along_y, in_time, none };

/// Half a wave of a cosine, or 0 for a control that cannot vary so.
Vector shape_of(Tilt tilt, const Plan& plan) {
  Vector shape = Vector::Zero(plan.values.size());
  const std::vector<double>& knots = plan.knots();
  const std::array<std::size_t, 2> counts = plan.patches().counts();
  for (std::size_t k = 0; k < plan.controls().size(); ++k) {
    const Control& control = plan.controls()[k];
    if (tilt == Tilt::in_time
            ? !control.varies_in_time
            : tilt != Tilt::none && (!control.varies_in_space || counts[static_cast<int>(tilt)] == 1))
      continue;
    for (std::size_t knot = 0; knot < plan.times_of(k); ++knot) {
      for (std::size_t patch = 0; patch < plan.places_of(k); ++patch) {
        const auto share_of = [](std::size_t index, std::size_t count) {
          return (static_cast<double>(index) + 0.5) / static_cast<double>(count);
        };
        const std::array shares{share_of(patch % counts[0], counts[0]),
                                share_of(patch / counts[0], counts[1]),
                                (knots[knot] - knots.front()) / (knots.back() - knots.front()), 0.0};
        shape[plan.index(k, knot, patch)] = std::cos(std::numbers::pi * shares[static_cast<int>(tilt)]);
      }
    }
  }
  return shape;
}

} // namespace

void tame_starts(Workbench& bench) {
  constexpr double shrink = 0.1;
  constexpr double absurd_excess = 10;
  constexpr int most_shrinkings = 14;
  std::vector<double> anchors(bench.reaches.size());
  std::ranges::transform(bench.reaches, anchors.begin(), nearest_to_zero);
  const std::optional<Vector> at_anchors = bench.try_run(bench.even_plan(anchors));
  if (!at_anchors) return;
  const Vector& reference = *at_anchors;
  Vector allowed = absurd_excess * reference.cwiseAbs();
  if (const auto& budget = bench.settings.budget)
    allowed[spending_tally] = absurd_excess * absurd_excess * (budget->at_most - reference[spending_tally]);
  const auto is_absurd = [&](std::span<const double> levels) {
    const std::optional<Vector> totals = bench.try_run(bench.even_plan(levels));
    return !totals || ((*totals - reference).array() > allowed.array() && allowed.array() > 0).any();
  };
  for (std::size_t k = 0; k < anchors.size(); ++k) {
    Reach& reach = bench.reaches[k];
    std::vector<double> levels = anchors;
    levels[k] = reach.start;
    for (int count = 0; count < most_shrinkings && !bench.settings.controls[k].start &&
                        levels[k] != anchors[k] && is_absurd(levels);
         ++count) {
      reach.start = levels[k] = std::lerp(anchors[k], levels[k], shrink);
      reach.scale *= shrink;
    }
  }
}

std::vector<Plan> plain_plans(const Workbench& bench, const std::vector<bool>& is_used) {
  std::vector<std::vector<double>> levels(3, bench.levels(&Reach::without));
  for (std::size_t k = 0; k < is_used.size(); ++k) {
    const Reach& reach = bench.reaches[k];
    if (!is_used[k]) continue;
    levels[1][k] = nearest_to_zero(reach);
    levels[2][k] = std::min(reach.highest, reach.start + reach.scale);
  }
  if (levels[1] == levels[0]) levels.erase(levels.begin());
  std::vector<Plan> plans;
  plans.reserve(levels.size());
  for (const std::vector<double>& each : levels)
    plans.push_back(bench.even_plan(each));
  return plans;
}

Plan nudged_plan(const Workbench& bench, Plan plan, const std::vector<bool>& is_used) {
  const Vector step = trial_move * sizes_of_used(bench, plan, is_used);
  const Vector highest = plan.spread(bench.levels(&Reach::highest));
  plan.values += ((plan.values + step).array() <= highest.array()).select(step, -step).eval();
  return plan;
}

std::vector<Plan> tilted_plans(const Workbench& bench, const Plan& plan, const std::vector<bool>& is_used) {
  const Vector sizes = sizes_of_used(bench, plan, is_used);
  const Vector lowest = plan.spread(bench.levels(&Reach::lowest));
  const Vector highest = plan.spread(bench.levels(&Reach::highest));
  std::vector<Plan> plans;
  for (const Tilt tilt : {Tilt::along_x, Tilt::along_y, Tilt::in_time, Tilt::none}) {
    const Vector change = shape_of(tilt, plan).cwiseProduct(sizes);
    if (!change.any()) continue;
    for (const double amount : {1.0, -0.2})
      plans.emplace_back(plan).values = (plan.values + amount * change).cwiseMax(lowest).cwiseMin(highest);
  }
  return plans;
}

} // namespace epifront
