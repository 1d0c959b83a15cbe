#include "solver/spectra/dominant_mode.hpp"

#include "solver/spectra/sparse_factors.hpp"

#include <algorithm>
#include <numeric>
#include <slepceps.h>

namespace epifront {
namespace {

/// SLEPc gives no eigenvalue that has not converged, but its monitors see them.
PetscErrorCode keep_estimate(EPS /*solver*/, PetscInt /*pass*/, PetscInt /*converged*/, PetscScalar* real,
                             PetscScalar* /*imaginary*/, PetscReal* residuals, PetscInt count,
                             void* context) {
  if (count > 0)
    *static_cast<DominantMode*>(context) = {.value = real[0], .residual = residuals[0], .vector = {}};
  return PetscErrorCode{};
}

void require_slepc() {
  PetscBool is_running = PETSC_FALSE;
  check(SlepcInitialized(&is_running));
  if (is_running == PETSC_FALSE) check(SlepcInitializeNoArguments());
}

} // namespace

DominantMode dominant_mode(const Ranks& ranks, const LinearMap& map, const std::vector<double>& start,
                           const KrylovEffort& effort) {
  require_slepc();
  const MapAsMatrix shell(ranks, map, start.size());
  Owner<Vec, VecDestroy> vector = shell.vector_of(start);
  PetscInt all = 0;
  check(VecGetSize(vector, &all));

  DominantMode mode;
  Owner<EPS, EPSDestroy> solver;
  check(EPSCreate(ranks.comm(), solver.out()));
  check(EPSSetOperators(solver, shell.matrix(), nullptr));
  check(EPSSetProblemType(solver, EPS_NHEP));
  check(EPSSetWhichEigenpairs(solver, EPS_LARGEST_REAL));
  check(EPSSetDimensions(solver, 1, std::min<PetscInt>(effort.basis, all), PETSC_DEFAULT));
  check(EPSSetTolerances(solver, effort.tolerance, effort.most_passes));
  check(EPSSetInitialSpace(solver, 1, vector.out()));
  check(EPSMonitorSet(solver, keep_estimate, &mode, nullptr));
  check(EPSSolve(solver));

  PetscInt converged = 0;
  check(EPSGetConverged(solver, &converged));
  if (converged == 0) return mode;
  check(EPSGetEigenpair(solver, 0, &mode.value, nullptr, vector, nullptr));
  std::vector<double>& values = mode.vector.emplace(start.size());
  copy_from_vec(vector, values);
  if (ranks.sum(std::reduce(values.begin(), values.end())) < 0)
    std::ranges::transform(values, values.begin(), std::negate());
  return mode;
}

} // namespace epifront
