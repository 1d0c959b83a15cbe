// The PETSc TS of a run, set up from the case and then from PETSc's own options. Collective throughout.
#pragma once

#include "solver/methods/methods.hpp"

namespace epifront {

/// The case's settings, with what PETSc's options say of the tolerances in their place.
SolverSettings with_petsc_options(SolverSettings settings);
/// Whether any of PETSc's options is meant for the time steps.
bool has_stepping_options();

/// PETSc's options are meant for the run itself, and not for the trials that go with it.
enum class PetscOptions : std::uint8_t { applied, ignored };

class TimeStepper {
public:
  /// Throws InputError if PETSc refuses an option.
  TimeStepper(Discretisation& problem, const SolverSettings& settings, double start, PetscOptions options);

  [[nodiscard]] const std::string& type() const { return type_; }
  [[nodiscard]] bool is_adaptive() const { return is_adaptive_; }
  /// The fixed step, or the first step where the user chose one.
  [[nodiscard]] std::optional<double> given_step() const { return given_step_; }
  [[nodiscard]] std::int64_t rejections() const;

  struct Outcome {
    bool succeeded = false;
    double t = 0;
    double next_step = 0; ///< What TSAdapt proposes, or after a failure the last step that was tried.
  };
  /// One step of `h` from `t`, or a shorter one if that is rejected. Throws RunError past -ts_max_steps.
  Outcome step(double t, double h);

  /// Makes a multistep method forget the past, after a jump in the equations or the state.
  void restart();
  void finish(double t);

private:
  void configure(Discretisation& problem, const SolverSettings& settings, double start, PetscOptions options);
  void monitor(double t);

  std::string type_;
  std::unique_ptr<Method> method_;
  Owner<TS, TSDestroy> ts_;
  bool is_adaptive_ = true;
  std::optional<double> given_step_;
};

} // namespace epifront
