// All that the stages of a search for the best controls work with.
#pragma once

#include "studies/audience.hpp"
#include "studies/control/controlled_runs.hpp"
#include "text/stopwatch.hpp"

namespace epifront {

/// How hard a search tries, by default.
struct SearchEffort {
  double tolerance = 0;        ///< The least gain that counts, as a share of what is at stake.
  double final_accuracy = 0;   ///< Of the objective that is reported, as a share of it.
  int evaluations_a_round = 0; ///< After which the steps and the budget's price are chosen again.
  int most_rounds = 0;
  std::size_t fewest_intervals = 0;
  int most_refinements = 0;
  double straying = 0; ///< How far a control may stray between knots, as a share of its size.

  static SearchEffort for_case(const Case& problem);
  /// Two plans' objectives differ if they do by more than this share of the stake.
  [[nodiscard]] double noise() const { return 3 * final_accuracy; }
  /// The most that a move of 1% may promise at an optimum, as a share of the stake. Near one, a gain goes
  /// with the square of the gradient.
  [[nodiscard]] double stationary_enough() const {
    return std::clamp(0.3 * std::sqrt(tolerance), 1e-4, 3e-3);
  }
};

/// The values that a search gives a control.
struct Reach {
  double lowest = 0; ///< An infinite bound is put far away.
  double highest = 0;
  double without = 0; ///< Where it is not used: its lowest value, or if it has none, the nearest to 0.
  double start = 0;
  double scale = 0;

  static Reach of(const Control& control, const Model& model);
};

/// The places of the tallies in a search's runs. The second is 0 without a budget.
enum SearchTally : std::uint8_t { objective_tally, spending_tally };

/// Its members refer to each other, so it stays where it is. All that runs the case is collective.
class Workbench {
public:
  /// On the ranks that have cells. Throws InputError.
  Workbench(const Case& problem, const Landscape& landscape, Listener& listener);
  Workbench(const Workbench&) = delete;
  Workbench& operator=(const Workbench&) = delete;

  /// For each control, one of its values in `reaches`.
  [[nodiscard]] std::vector<double> levels(double Reach::*which) const;
  [[nodiscard]] Plan even_plan(std::span<const double> levels) const {
    return {settings.controls, patches, first_knots, levels};
  }

  /// The objective and the spending, or nothing where the run fails.
  std::optional<Vector> try_run(const Plan& plan, const ControlledRuns::Setup& setup);
  std::optional<Vector> try_run(const Plan& plan) { return try_run(plan, {.settings = solver}); }
  /// Does `work`, and returns false where it throws any Error but Interrupted.
  bool attempt(const std::function<void()>& work);

  void warn(const Location& where, const std::string& cause);

  const Case& problem;
  const ControlSettings& settings;
  Audience audience;
  SearchEffort effort;
  std::vector<Reach> reaches;
  Ground ground;
  SolverSettings solver; ///< For the search.
  Patches patches;
  ControlledRuns runs;
  std::vector<double> first_knots;

  std::vector<std::string> warnings;
  std::optional<Error::Details> last_failure;

private:
  void warn_of_lost_variation(const Control& control);
};

/// Throws InputError where the case's controls do not suit it. It needs no mesh.
void require_controls(const Case& problem, const Location& start_of_case);

} // namespace epifront
