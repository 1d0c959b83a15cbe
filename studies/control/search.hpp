// The search from one plan to a local optimum. It goes in rounds. Each fixes the steps, the knots and the
// price of the budget, and descends. The budget is kept by an augmented Lagrangian.
#pragma once

#include "studies/control/workbench.hpp"

namespace epifront {

/// All that a search needs to go on.
struct SearchState {
  Plan plan;
  double price = 0; ///< What a unit of the budget is worth in the objective.
  /// On overspending, in stakes for the square of the room. Where it is low, a concave objective runs away.
  double penalty = 10;
  int refinements = 0;
  double before_refinement = NAN; ///< The objective before the last new knots.
  double knot_gain = NAN;         ///< What they gained, as a share of the stake.
  bool is_done = false;
  /// How much moving the controls by 1% of their size could still gain, to first order, as a share of the
  /// stake.
  double stationarity = NAN;
  double stake = NAN; ///< The objective's size, or how far it is from that of other plans if that is less.
  bool met_failures = false; ///< In the last round.
};

struct Aim {
  SearchTally tally = objective_tally;
  std::vector<bool> is_used;        ///< For each control. The others stay as they are without it.
  std::vector<double> yardsticks;   ///< Values of that tally under other plans.
  std::optional<double> limit = {}; ///< On the spending.
  double room = 1;                  ///< The scale of the spending.
};

/// Counts the work, and tells the caller of it.
struct SearchLog {
  /// After each gradient, with the best so far.
  std::function<void(const SearchState&)> on_progress;
  std::int64_t gradients = 0;
  double gradient_seconds = 0;
  std::int64_t runs = 0; ///< Of those that chose steps.
  double run_seconds = 0;
};

/// Improves the state until it is done, or for the most rounds. Its plan must run. Collective; throws
/// InputError where the objective has no lower bound.
void search(Workbench& bench, const Aim& aim, SearchState& state, SearchLog& log);

/// Moves a plan towards a `safe` one, no further than it must for `work` to succeed. Returns whether that
/// did.
bool back_off(Workbench& bench, Plan& plan, const Plan& safe, const std::function<void()>& work);

/// While new knots gain more than this share of the stake, the plan needs finer ones.
constexpr double notable_knot_gain = 1e-3;

/// A move of 1% is of these: for each control its range, or less where it keeps to a small part of that.
std::vector<double> sizes_of_controls(const Workbench& bench, const Plan& plan);
constexpr double trial_move = 0.01;

} // namespace epifront
