// Runs of a case under a plan, and the slopes of their tallies by the plan's values.
#pragma once

#include "solver/adjoint/trail.hpp"
#include "studies/control/controlled_case.hpp"
#include "studies/control/plan.hpp"

namespace epifront {

/// What all runs of a study share.
struct Ground {
  const Case& plain;
  const Landscape& landscape;
  Planes start;                ///< The state of the plain case.
  std::function<void()> check; ///< Called at each step, forwards and backwards. It may throw Interrupted.
};

/// Every function is collective. A run throws Error where it fails.
class ControlledRuns {
public:
  ControlledRuns(const Ground& ground, std::span<const Tally> tallies,
                 ControlledCase::Outputs outputs = ControlledCase::Outputs::dropped);

  struct Setup {
    SolverSettings settings;
    std::vector<double> stops = {}; ///< On which steps land.
    /// A control that may be singular at a bound keeps this far from it, as a share of its size.
    double margin = 1e-12;
  };

  struct Outcome {
    Vector totals; ///< Of the tallies.
    std::vector<double> step_ends;
    Vector gradient = {};
  };

  /// `watch` sees the simulation at each time that it reaches.
  [[nodiscard]] Outcome run(const Plan& plan, const Setup& setup,
                            const std::function<void(Simulation&)>& watch = {}) const;
  /// Also the gradient of a weighted sum of the totals. `weights` gets the totals. Without a number of
  /// `snapshots`, memory decides it.
  [[nodiscard]] Outcome run_with_gradient(const Plan& plan, const Setup& setup,
                                          const std::function<Vector(const Vector&)>& weights,
                                          std::optional<std::size_t> snapshots = {}) const;

  /// Steps for runs near this plan. They are those of error control with `settings`, and then stay as they
  /// are unless a run needs far shorter ones. So the totals are smooth in the plan's values.
  [[nodiscard]] Setup steady_steps(const Plan& plan, const SolverSettings& settings) const;

  [[nodiscard]] const ControlledCase& controlled() const { return controlled_; }

private:
  [[nodiscard]] Steering steering_for(const Plan& plan, double margin) const;
  Outcome run_on(Trail& trail, const Steering& steering, const Setup& setup,
                 const std::function<void(Simulation&)>& watch) const;
  void take_slopes(const Plan& plan, std::size_t knot, Planes& slopes, Vector& gradient) const;

  const Ground& ground_;
  const Domain& domain_;
  ControlledCase controlled_;
};

} // namespace epifront
