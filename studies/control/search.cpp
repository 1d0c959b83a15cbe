#include "studies/control/search.hpp"

#include "solver/minimisation/bounded_descent.hpp"

#include <fmt/format.h>

namespace epifront {
namespace {

/// An objective that nears 0 is measured against how far it has come.
double stake_of(double value, std::span<const double> yardsticks) {
  constexpr double least_share_of_the_way = 1e-3;
  double nearest = INFINITY;
  double furthest = 0;
  for (const double other : yardsticks) {
    if (other == value && value == 0) continue;
    nearest = std::min(nearest, std::abs(other - value));
    furthest = std::max(furthest, std::abs(other - value));
  }
  if (furthest == 0) return value != 0 ? std::abs(value) : 1;
  return std::clamp(std::abs(value), least_share_of_the_way * nearest, furthest);
}

/// A control's range, unless it keeps to a tiny part of that.
std::vector<double> scales_of_controls(const Workbench& bench, const Plan& plan) {
  constexpr double most_sizes = 30;
  std::vector<double> scales = sizes_of_controls(bench, plan);
  for (std::size_t k = 0; k < scales.size(); ++k)
    scales[k] = std::clamp(bench.reaches[k].scale, scales[k], most_sizes * scales[k]);
  return scales;
}

/// One round. Its variables are the values times the root of their shares, so that the search sees the same
/// problem on any knots and patches.
class Round {
public:
  Round(Workbench& bench, const Aim& aim, SearchState& state, SearchLog& log)
      : bench_(bench), aim_(aim), state_(state), log_(log), trial_(state.plan) {
    const Vector shares = trial_.shares();
    std::vector<double> highest = bench.levels(&Reach::highest);
    std::vector<double> lowest = bench.levels(&Reach::lowest);
    for (std::size_t k = 0; k < highest.size(); ++k)
      if (!aim.is_used[k]) lowest[k] = highest[k] = bench.reaches[k].without;
    const Vector without = trial_.spread(bench.levels(&Reach::without));
    const auto counts = shares.array() > 0;
    bounds_ = {counts.select(trial_.spread(lowest), without), counts.select(trial_.spread(highest), without)};
    scales_ =
        counts.select(shares.cwiseSqrt().cwiseQuotient(trial_.spread(scales_of_controls(bench, trial_))), 1);
    box_ = {bounds_.lower.cwiseProduct(scales_), bounds_.upper.cwiseProduct(scales_)};
    state.plan.values = bounds_.clamp(state.plan.values);
  }

  struct Result {
    bool has_settled = false;
    double gain = 0;    ///< As a share of the stake.
    double overrun = 0; ///< Of the budget, as a share of the room. It is 0 where the budget does not bind.
    double value = 0;
  };

  Result run() {
    const Stopwatch stopwatch;
    setup_ = bench_.runs.steady_steps(state_.plan, bench_.solver);
    log_.run_seconds += stopwatch.seconds();
    ++log_.runs;
    const LocalModel start = model_at(state_.plan.values.cwiseProduct(scales_));
    if (!std::isfinite(start.value)) throw_error(bench_.last_failure.value());
    state_.met_failures = false;
    const DescentResult found = descend({.function = [&](const Vector& point) { return model_at(point); },
                                         .least_gain = bench_.effort.tolerance,
                                         .most_evaluations = bench_.effort.evaluations_a_round},
                                        box_, start);
    state_.stationarity = gain_from_a_small_move(found.best.gradient.cwiseProduct(scales_));
    state_.price = new_price(best_totals_);
    const double excess = aim_.limit ? (best_totals_[spending_tally] - *aim_.limit) / aim_.room : 0;
    return {.has_settled = found.has_settled,
            .gain = start.value - found.best.value,
            .overrun = state_.price > 0 ? excess : 0,
            .value = best_totals_[aim_.tally]};
  }

private:
  [[nodiscard]] double penalty() const { return state_.penalty * state_.stake / (aim_.room * aim_.room); }

  [[nodiscard]] double new_price(const Vector& totals) const {
    if (!aim_.limit) return 0;
    return std::max(0.0, state_.price + penalty() * (totals[spending_tally] - *aim_.limit));
  }

  [[nodiscard]] double merit(const Vector& totals) const {
    const double for_budget =
        aim_.limit ? (std::pow(new_price(totals), 2) - std::pow(state_.price, 2)) / (2 * penalty()) : 0;
    return (totals[aim_.tally] + for_budget) / state_.stake;
  }

  /// The first run of a round sets its scale.
  Vector weights(const Vector& totals) {
    if (best_totals_.size() == 0) state_.stake = stake_of(totals[aim_.tally], aim_.yardsticks);
    Vector result = Vector::Unit(totals.size(), aim_.tally);
    if (aim_.limit) result[spending_tally] = new_price(totals);
    return result / state_.stake;
  }

  LocalModel model_at(const Vector& point) {
    trial_.values =
        (point.array() <= box_.lower.array())
            .select(bounds_.lower, (point.array() >= box_.upper.array())
                                       .select(bounds_.upper, bounds_.clamp(point.cwiseQuotient(scales_))));
    const Stopwatch stopwatch;
    ControlledRuns::Outcome outcome;
    if (!bench_.attempt([&] {
          outcome = bench_.runs.run_with_gradient(trial_, setup_,
                                                  [&](const Vector& totals) { return weights(totals); });
        })) {
      state_.met_failures = true;
      return {.point = point};
    }
    log_.gradient_seconds += stopwatch.seconds();
    ++log_.gradients;
    if (best_totals_.size() == 0 || merit(outcome.totals) < merit(best_totals_)) {
      best_totals_ = outcome.totals;
      state_.plan.values = trial_.values;
    }
    log_.on_progress(state_);
    const auto is_free = bounds_.lower.array() < bounds_.upper.array();
    return {.point = point,
            .value = merit(outcome.totals),
            .gradient = is_free.select(outcome.gradient.cwiseQuotient(scales_), 0)};
  }

  [[nodiscard]] double gain_from_a_small_move(const Vector& gradient) const {
    const Plan& plan = state_.plan;
    const Vector move =
        trial_move * plan.spread(sizes_of_controls(bench_, plan)).cwiseProduct(gradient.cwiseSign());
    return gradient.dot(plan.values - bounds_.clamp(plan.values - move));
  }

  Workbench& bench_;
  const Aim& aim_;
  SearchState& state_;
  SearchLog& log_;
  Plan trial_;
  Box bounds_; ///< Of the values.
  Vector scales_;
  Box box_; ///< Of the variables.
  ControlledRuns::Setup setup_;
  Vector best_totals_;
};

void refuse_unbounded(const Workbench& bench, const Aim& aim, const SearchState& state, double value) {
  constexpr double share_of_the_way = 0.1;
  constexpr double huge_fall = 1e6;
  if (aim.tally != objective_tally) return;
  for (std::size_t k = 0; k < bench.reaches.size(); ++k) {
    const Control& control = bench.settings.controls[k];
    const auto own = state.plan.part_of(state.plan.values, k);
    const bool rises =
        std::isinf(control.highest) && own.maxCoeff() > share_of_the_way * bench.reaches[k].highest;
    const bool falls =
        std::isinf(control.lowest) && own.minCoeff() < share_of_the_way * bench.reaches[k].lowest;
    if (rises || falls)
      throw InputError(control.where,
                       fmt::format("the objective is unbounded, or has no least value: it still falls as {0} "
                                   "goes past {1:.3g}. Give {0} a finite range, or a cost that grows with it",
                                   control.name, rises ? own.maxCoeff() : own.minCoeff()));
  }
  const auto is_dwarfed = [&](double other) { return -value > huge_fall * std::abs(other); };
  if (state.met_failures && std::ranges::all_of(aim.yardsticks, is_dwarfed))
    throw InputError(bench.settings.objective.running.where,
                     fmt::format("the objective is unbounded: it has fallen to {:.3g}, and a little further "
                                 "{}. Check its signs, or narrow the ranges",
                                 value, bench.last_failure.value().cause));
}

/// Returns whether there are any new knots. Where the last ones gained much, it goes beyond the usual effort.
bool refine(const Workbench& bench, SearchState& state, double value) {
  constexpr int most_refinements_ever = 12;
  constexpr std::size_t usual_new_knots = 400;
  constexpr std::size_t most_knots = 4000;
  constexpr Eigen::Index most_values = 1'000'000;
  state.knot_gain =
      state.refinements == 0 ? NAN : std::max(0.0, (state.before_refinement - value) / state.stake);
  const bool is_worth_more = state.knot_gain > notable_knot_gain;
  if (bench.settings.every ||
      state.refinements >= (is_worth_more ? most_refinements_ever : bench.effort.most_refinements))
    return false;
  std::vector<double> allowed = sizes_of_controls(bench, state.plan);
  for (double& size : allowed)
    size *= bench.effort.straying;
  std::vector<double> knots = state.plan.finer_knots(allowed);
  if (knots.size() == state.plan.knots().size()) {
    state.knot_gain = 0;
    return false;
  }
  if (knots.size() > (is_worth_more ? most_knots : 2 * bench.first_knots.size() + usual_new_knots))
    return false;
  Plan finer = state.plan.on_knots(std::move(knots));
  if (finer.values.size() > most_values) return false;
  state.plan = std::move(finer);
  state.before_refinement = value;
  ++state.refinements;
  return true;
}

} // namespace

std::vector<double> sizes_of_controls(const Workbench& bench, const Plan& plan) {
  constexpr double share_of_scale_at_0 = 0.01;
  constexpr double least_size = 1e-15;
  std::vector<double> sizes;
  for (const Reach& reach : bench.reaches) {
    const double largest = plan.part_of(plan.values, sizes.size()).cwiseAbs().maxCoeff();
    const double size = largest > least_size * reach.scale ? largest : share_of_scale_at_0 * reach.scale;
    sizes.push_back(std::min(size, reach.highest - reach.lowest));
  }
  return sizes;
}

bool back_off(Workbench& bench, Plan& plan, const Plan& safe, const std::function<void()>& work) {
  const Vector from = plan.values;
  const Vector to = safe.on_knots(plan.knots()).values;
  return std::ranges::any_of(std::array{0.0, 1e-6, 1e-4, 1e-2, 0.1, 0.5, 1.0}, [&](double share) {
    plan.values = from + share * (to - from);
    return bench.attempt(work);
  });
}

void search(Workbench& bench, const Aim& aim, SearchState& state, SearchLog& log) {
  constexpr double gain_that_outdates_the_steps = 0.01;
  constexpr double most_overrun = 1e-3;
  constexpr double expected_fall_of_overrun = 0.25;
  constexpr double penalty_growth = 4;
  double last_overrun = INFINITY;
  for (int round = 0; round < bench.effort.most_rounds + state.refinements && !state.is_done; ++round) {
    const Plan before = state.plan;
    const Round::Result result = Round(bench, aim, state, log).run();
    refuse_unbounded(bench, aim, state, result.value);
    // A round's steps let a plan go a little closer to a failure than error control does.
    if (state.met_failures)
      back_off(bench, state.plan, before,
               [&] { std::ignore = bench.runs.run(state.plan, {.settings = bench.solver}); });
    const double overrun = std::abs(result.overrun);
    const bool keeps_budget = overrun < most_overrun &&
                              overrun * aim.room * state.price < bench.effort.final_accuracy * state.stake;
    if (!keeps_budget && overrun > expected_fall_of_overrun * last_overrun && result.has_settled)
      state.penalty *= penalty_growth;
    last_overrun = keeps_budget ? INFINITY : overrun;
    if (!result.has_settled || overrun > most_overrun) continue;
    if (refine(bench, state, result.value + state.price * result.overrun * aim.room))
      last_overrun = INFINITY;
    else
      state.is_done = keeps_budget && result.gain < gain_that_outdates_the_steps &&
                      2 * stake_of(result.value, aim.yardsticks) > state.stake;
  }
}

} // namespace epifront
