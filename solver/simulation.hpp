// A case's state on a domain, advanced one step at a time under PETSc TS. Every function that is not const
// is collective.
#pragma once

#include "solver/cells/initial_state.hpp"
#include "solver/checkpoints/checkpoint.hpp"
#include "solver/methods/jacobian_assembly.hpp"
#include "solver/methods/time_stepper.hpp"

namespace epifront {

struct StepCounts {
  std::int64_t accepted = 0;
  std::int64_t rejected = 0;
};

/// The state at the start, with a plane for each species and cumulative total. It first checks the parameters
/// over the whole run. Collective; throws InputError.
Planes starting_state(const Case& problem, const Landscape& landscape, const BaseState& base);

class Simulation {
public:
  /// The case and the landscape must outlive it. Throws InputError for what only the grid or PETSc can check.
  Simulation(const Case& problem, const Landscape& landscape, Planes initial, const SolverSettings& settings,
             PetscOptions options);
  ~Simulation();

  [[nodiscard]] double time() const;
  /// A plane for each species, then for each cumulative total.
  [[nodiscard]] const Planes& state() const;
  /// Between steps of the factored method. A change above the tolerance needs `take_state` or `rewind`.
  Planes& state_to_change();
  /// The fields of the parameters that events set; see cells/events.hpp.
  [[nodiscard]] std::span<const Planes> adjustable() const;
  [[nodiscard]] const Equations& equations() const;
  [[nodiscard]] const Tolerance& tolerance() const;
  /// With its faces brought up to the present state.
  Transport& transport();
  [[nodiscard]] StepCounts steps() const;
  /// The name of the TS type.
  [[nodiscard]] std::string method() const;

  /// Takes one step, which ends at `limit` or at the next event exactly, or before them. Throws RunError
  /// where that is impossible; the state is then still that of the last step.
  void step(double limit);
  /// The same, unless some rank has an `objection` above 0. Returns the highest. The ranks compare them in a
  /// reduction that the step needs anyway.
  int step_unless(int objection, double limit);

  /// Applies the events of the present time, and says whether there were any. Call it at the start and after
  /// each step. Throws InputError where they give a value that is out of range.
  bool apply_events();
  /// Of those with set times.
  [[nodiscard]] bool is_event_due() const;
  /// How many of the case's schedule have been applied.
  [[nodiscard]] std::size_t scheduled_so_far() const;
  /// Of those with `when`, so far.
  [[nodiscard]] const std::vector<Firing>& firings() const;

  /// Expressions in the model's terms, on the present state. They are 0 outside the mask.
  Planes evaluate(std::span<const Expr> exprs);

  /// du/dt at time t, for `values` like the state, whose ghost cells it fills. The run is not changed.
  Planes rates(double t, Planes& values);
  /// Gives this rank's rows of -d(du/dt)/du there.
  void negated_jacobian(double t, Planes& values, const AddEntries& add);

  /// For checkpoints: the arrays of the state, and the numbers that go with them.
  CheckpointArrays arrays();
  void save(CheckpointHeader& header);
  /// Goes on from those numbers, once the arrays have been read.
  void restore(const CheckpointHeader& header);

  /// After a change of the state that is not small.
  void take_state();
  /// Goes on from time t with the arrays as the caller has left them. The events of that time are due again.
  void rewind(double t);

  /// Checks the varying parameters against their ranges at the present time. Throws InputError.
  void check_ranges();
  /// Calls PETSc's monitors and viewers for the end of the run, and returns any warnings about the result.
  std::vector<std::string> finish();

private:
  class Parts;
  std::unique_ptr<Parts> parts_;
};

} // namespace epifront
