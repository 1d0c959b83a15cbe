#include "solver/methods/time_stepper.hpp"

#include "solver/methods/petsc_internals.hpp"

#include <fmt/format.h>

namespace epifront {
namespace {

std::optional<double> real_option(const char* name) {
  PetscReal value = 0;
  PetscBool is_set = PETSC_FALSE;
  check(PetscOptionsGetReal(nullptr, nullptr, name, &value, &is_set));
  if (is_set == PETSC_FALSE) return std::nullopt;
  if (!(value > 0)) throw InputError(fmt::format("{} must be above 0", name));
  return value;
}

std::optional<std::string> text_option(const char* name) {
  std::array<char, 64> text{};
  PetscBool is_set = PETSC_FALSE;
  check(PetscOptionsGetString(nullptr, nullptr, name, text.data(), text.size(), &is_set));
  return is_set == PETSC_TRUE ? std::optional<std::string>(text.data()) : std::nullopt;
}

std::optional<double> step_option() {
  const std::optional<double> older = real_option("-ts_dt");
  const std::optional<double> newer = real_option("-ts_time_step");
  return newer ? newer : older;
}

std::string type_of(SolverSettings::Method method) {
  return method == SolverSettings::Method::bdf       ? TSBDF
         : method == SolverSettings::Method::arkimex ? TSARKIMEX
                                                     : factored_type;
}

/// All ranks have the same options, so they all fail here together.
template <class Work>
void reading_options(const Work& work) {
  try {
    work();
  } catch (const PetscFailure& failure) {
    throw InputError(failure.what());
  }
}

} // namespace

SolverSettings with_petsc_options(SolverSettings settings) {
  reading_options([&] {
    if (const auto rtol = real_option("-ts_rtol")) {
      settings.rtol = *rtol;
      settings.is_rtol_given = true;
    }
    if (const auto step = step_option();
        step && (settings.dt || text_option("-ts_adapt_type") == TSADAPTNONE))
      settings.dt = step;
    if (const auto atol = real_option("-ts_atol")) settings.atol = atol;
    if (const auto longest = real_option("-ts_adapt_dt_max")) settings.max_dt = longest;
    if (real_option("-ts_max_time"))
      throw InputError("-ts_max_time would leave the outputs incomplete; use --set time.end=...");
  });
  return settings;
}

bool has_stepping_options() {
  if (!is_petsc_running()) return false;
  char* all = nullptr;
  check(PetscOptionsGetAll(nullptr, &all));
  const bool has_any = std::string_view(all).find("-ts_") != std::string_view::npos;
  check(PetscFree(all));
  return has_any;
}

TimeStepper::TimeStepper(Discretisation& problem, const SolverSettings& settings, double start,
                         PetscOptions options) {
  reading_options([&] { configure(problem, settings, start, options); });
}

void TimeStepper::configure(Discretisation& problem, const SolverSettings& settings, double start,
                            PetscOptions options) {
  check(TSCreate(problem.domain.ranks().comm(), ts_.out()));
  const bool reads_options = options == PetscOptions::applied;
  type_ = type_of(settings.method);
  if (reads_options) type_ = text_option("-ts_type").value_or(type_);
  method_ = type_ == factored_type ? make_factored_method(ts_, problem)
                                   : make_assembled_method(ts_, problem, type_);
  check(TSSetTime(ts_, start));
  check(TSSetMaxTime(ts_, PETSC_MAX_REAL / 2)); // The caller chooses where steps end.
  check(TSSetExactFinalTime(ts_, TS_EXACTFINALTIME_STEPOVER));
  check(TSSetErrorIfStepFails(ts_, PETSC_FALSE));
  constexpr int most_rejections = 60;
  check(TSSetMaxStepRejections(ts_, settings.dt ? 0 : most_rejections));
  check(TSSetMaxSNESFailures(ts_, 1'000'000'000)); // The value for "no limit" differs between versions.
  check(TSSetTolerances(ts_, problem.tolerance.atol(0), nullptr, settings.rtol, nullptr));
  TSAdapt adapt = nullptr;
  check(TSGetAdapt(ts_, &adapt));
  if (settings.dt) check(TSAdaptSetType(adapt, TSADAPTNONE));
  check(TSAdaptSetStepLimits(adapt, 0, PETSC_MAX_REAL / 2));
  use_maximum_norm(adapt);
  if (reads_options) check(TSSetFromOptions(ts_));
  check(TSSetUp(ts_));

  PetscBool is_fixed = PETSC_FALSE;
  check(PetscObjectTypeCompare(reinterpret_cast<PetscObject>(adapt), TSADAPTNONE, &is_fixed));
  is_adaptive_ = is_fixed == PETSC_FALSE;
  given_step_ = reads_options && step_option() ? step_option() : settings.dt;
  if (!is_adaptive_ && !given_step_)
    throw InputError("with these options PETSc does not adapt the step of '" + type_ +
                     "', so it needs solver.dt or -ts_dt");
}

std::int64_t TimeStepper::rejections() const {
  PetscInt count = 0;
  check(TSGetStepRejections(ts_, &count));
  return count;
}

void TimeStepper::monitor(double t) {
  PetscInt steps = 0;
  Vec solution = nullptr;
  check(TSGetStepNumber(ts_, &steps));
  check(TSGetSolution(ts_, &solution));
  check(TSMonitor(ts_, steps, t, solution));
}

TimeStepper::Outcome TimeStepper::step(double t, double h) {
  PetscInt steps = 0;
  PetscInt most_steps = 0;
  check(TSGetStepNumber(ts_, &steps));
  check(TSGetMaxSteps(ts_, &most_steps));
  if (steps >= most_steps)
    throw RunError(fmt::format("the run reached its limit of {} steps at t = {:.6g}", most_steps, t), t);
  check(TSSetTime(ts_, t));
  check(TSSetTimeStep(ts_, h));
  monitor(t);
  method_->before_step();
  check(TSStep(ts_));
  TSConvergedReason reason = TS_CONVERGED_ITERATING;
  Outcome outcome;
  check(TSGetConvergedReason(ts_, &reason));
  check(TSGetTime(ts_, &outcome.t));
  check(TSGetTimeStep(ts_, &outcome.next_step));
  outcome.succeeded = reason >= 0;
  if (outcome.succeeded) method_->after_step();
  return outcome;
}

void TimeStepper::restart() {
  method_->take_state();
  check(TSRestartStep(ts_));
}

void TimeStepper::finish(double t) {
  monitor(t);
  check(TSViewFromOptions(ts_, nullptr, "-ts_view"));
}

} // namespace epifront
