// The equations as F(t, u, u') = u' - f(t, u) = 0, for PETSc's own time steppers.
#include "solver/methods/jacobian_assembly.hpp"
#include "solver/methods/methods.hpp"

#include <petscdmda.h>

namespace epifront {
namespace {

constexpr double correction_share_at_switches = 1e-15;
/// The round-off of sums and fluxes would keep Newton's method from getting as far.
constexpr double correction_share_across_cells = 1e-13;

class AssembledMethod : public Method {
public:
  AssembledMethod(TS ts, Discretisation& problem, const std::string& type)
      : ts_(ts), problem_(problem), dmda_(problem.domain.make_dmda(problem.equations.size())),
        assembly_(problem, JacobianAssembly::Slopes::for_a_step),
        work_(problem.domain.make_planes(problem.equations.size())) {
    assembly_.describe_to(dmda_);
    for (std::size_t s = 0; s < problem.equations.size(); ++s)
      check(DMDASetFieldName(dmda_, static_cast<PetscInt>(s), problem.equations.species[s].name.c_str()));
    check(TSSetDM(ts, dmda_));
    check(TSSetType(ts, type.c_str()));
    check(DMCreateGlobalVector(dmda_, solution_.out()));
    check(VecDuplicate(solution_, atol_.out()));
    AssembledMethod::take_state();
    check(TSSetSolution(ts, solution_));
    if (type == TSRK || type == TSEULER || type == TSSSP) {
      check(TSSetRHSFunction(ts, nullptr, rates_callback, this));
    } else {
      check(DMCreateMatrix(dmda_, matrix_.out()));
      check(TSSetIFunction(ts, nullptr, residual_callback, this));
      check(TSSetIJacobian(ts, matrix_, matrix_, jacobian_callback, this));
    }
    const Equations& equations = problem.equations;
    if (matrix_ != nullptr && !equations.switched.switches.empty())
      solve_stages_closely(ts, correction_share_at_switches);
    else if (matrix_ != nullptr && equations.reads_across_cells())
      solve_stages_closely(ts, correction_share_across_cells);
    check(TSBDFSetOrder(ts, 3));
    check(TSSetApplicationContext(ts, this));
    TSAdapt adapt = nullptr;
    check(TSGetAdapt(ts, &adapt));
    check(TSAdaptSetCheckStage(adapt, stage_callback));
  }

  void before_step() override {
    fill(atol_, [&](std::size_t s, int /*i*/, int /*j*/) { return problem_.tolerance.atol(s); });
    check(TSSetTolerances(ts_, problem_.tolerance.atol(0), atol_, problem_.tolerance.rtol(), nullptr));
  }

  void take_state() override {
    fill(solution_, [&](std::size_t s, int i, int j) { return problem_.state.row(s, j)[i]; });
  }

  void after_step() override {
    read(solution_, problem_.state);
    problem_.tolerance.follow(find_extremes(problem_.domain, problem_.state));
  }

private:
  /// By default Newton's method stops at a correction of 1e-8 of the state, which may be a switch's whole
  /// layer. And with means, which the Jacobian lacks, or with a limiter, it converges only linearly.
  static void solve_stages_closely(TS ts, double correction_share) {
    constexpr double residual_share = 1e-12;
    SNES snes = nullptr;
    check(TSGetSNES(ts, &snes));
    check(SNESSetTolerances(snes, PETSC_DEFAULT, residual_share, correction_share, PETSC_DEFAULT,
                            PETSC_DEFAULT));
  }

  /// Calls `function` with each entry of a rank's array, in which a cell's species stand together.
  template <class Entry, class Function>
  void for_row(Entry* array, int local_j, const Function& function) const {
    const std::size_t n = problem_.equations.size();
    Entry* entry = array + n * problem_.domain.columns() * local_j;
    for (int i = 0; i < problem_.domain.columns(); ++i)
      for (std::size_t s = 0; s < n; ++s)
        function(*entry++, s, i);
  }

  template <class Function>
  void fill(Vec vector, const Function& value_at) const {
    double* array = nullptr;
    check(VecGetArray(vector, &array));
    for (int j = 0; j < problem_.domain.rows(); ++j)
      for_row(array, j, [&](double& entry, std::size_t s, int i) { entry = value_at(s, i, j); });
    check(VecRestoreArray(vector, &array));
  }

  void read(Vec vector, Planes& planes) const {
    const double* array = nullptr;
    check(VecGetArrayRead(vector, &array));
    for (int j = 0; j < problem_.domain.rows(); ++j)
      for_row(array, j, [&](double entry, std::size_t s, int i) { planes.row(s, j)[i] = entry; });
    check(VecRestoreArrayRead(vector, &array));
  }

  static PetscErrorCode rates_callback(TS /*ts*/, PetscReal t, Vec u, Vec result, void* context) {
    return guard_callback([&] {
      auto& self = *static_cast<AssembledMethod*>(context);
      self.problem_.environment.set_time(t);
      self.read(u, self.work_);
      double* array = nullptr;
      check(VecGetArray(result, &array));
      self.problem_.for_each_rate(self.work_, [&](int j, const Planes& rates) {
        self.for_row(array, j, [&](double& entry, std::size_t s, int i) { entry = rates.row(s, 0)[i]; });
      });
      check(VecRestoreArray(result, &array));
    });
  }

  static PetscErrorCode residual_callback(TS ts, PetscReal t, Vec u, Vec u_dot, Vec result, void* context) {
    const PetscErrorCode code = rates_callback(ts, t, u, result, context);
    return code != 0 ? code : VecAYPX(result, -1, u_dot);
  }

  static PetscErrorCode jacobian_callback(TS /*ts*/, PetscReal t, Vec u, Vec /*u_dot*/, PetscReal shift,
                                          Mat applied, Mat assembled, void* context) {
    return guard_callback([&] {
      auto& self = *static_cast<AssembledMethod*>(context);
      self.problem_.environment.set_time(t);
      self.read(u, self.work_);
      self.assembly_.assemble(self.work_, shift, assembled);
      if (applied == assembled) return;
      check(MatAssemblyBegin(applied, MAT_FINAL_ASSEMBLY)); // As -snes_mf_operator needs.
      check(MatAssemblyEnd(applied, MAT_FINAL_ASSEMBLY));
    });
  }

  /// Refuses a stage that is not finite, or that ends an adaptive step below zero or far past a crossing.
  static PetscErrorCode stage_callback(TSAdapt adapt, TS ts, PetscReal t, Vec stage, PetscBool* accepted) {
    return guard_callback([&] {
      AssembledMethod* self = nullptr;
      check(TSGetApplicationContext(ts, &self));
      PetscReal start = 0;
      PetscReal h = 0;
      PetscBool is_fixed = PETSC_FALSE;
      check(TSGetTime(ts, &start));
      check(TSGetTimeStep(ts, &h));
      check(PetscObjectTypeCompare(reinterpret_cast<PetscObject>(adapt), TSADAPTNONE, &is_fixed));
      self->read(stage, self->work_);
      const Extremes extremes = find_extremes(self->problem_.domain, self->work_);
      constexpr double nearly_all = 0.999;
      const bool ends_step = is_fixed == PETSC_FALSE && t - start > nearly_all * h;
      *accepted = PETSC_TRUE;
      for (std::size_t s = 0; s < extremes.peak.size(); ++s)
        if (std::isinf(extremes.peak[s]) ||
            (ends_step && self->problem_.tolerance.is_negative(s, extremes.lowest[s])))
          *accepted = PETSC_FALSE;
      Discretisation& problem = self->problem_;
      problem.environment.set_time(t);
      if (ends_step) problem.means.take(self->work_);
      if (ends_step && problem.domain.ranks().max(problem.crossings.error(problem.state, self->work_, h)) > 1)
        *accepted = PETSC_FALSE;
    });
  }

  TS ts_;
  Discretisation& problem_;
  DmOwner dmda_;
  JacobianAssembly assembly_;
  Planes work_;
  Owner<Vec, VecDestroy> solution_;
  Owner<Vec, VecDestroy> atol_;
  Owner<Mat, MatDestroy> matrix_;
};

} // namespace

std::unique_ptr<Method> make_assembled_method(TS ts, Discretisation& problem, const std::string& type) {
  return std::make_unique<AssembledMethod>(ts, problem, type);
}

} // namespace epifront
