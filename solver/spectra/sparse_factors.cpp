#include "solver/spectra/sparse_factors.hpp"

#include <algorithm>
#include <cmath>

namespace epifront {
namespace {

/// Below this many rows, PETSc's own factors are the quicker ones.
constexpr PetscInt least_rows_for_mumps = 20'000;

void configure_mumps([[maybe_unused]] PC factors) {
#if defined(PETSC_HAVE_MUMPS)
  struct Control {
    PetscInt number;
    PetscInt value;
  };
  constexpr Control no_permuting_to_the_diagonal{.number = 6, .value = 0};
  constexpr Control minimum_fill_ordering{.number = 7, .value = 2};
  constexpr Control no_scaling{.number = 8, .value = 0};
  constexpr PetscInt pivoting_threshold = 1;
  Mat lu = nullptr;
  check(PCFactorSetUpMatSolverType(factors));
  check(PCFactorGetMatrix(factors, &lu));
  for (const Control control : {no_permuting_to_the_diagonal, minimum_fill_ordering, no_scaling})
    check(MatMumpsSetIcntl(lu, control.number, control.value));
  check(MatMumpsSetCntl(lu, pivoting_threshold, 0));
#endif
}

} // namespace

SparseFactors::SparseFactors(const Ranks& ranks, std::size_t rows, int most_in_a_row, Factors kind) {
  const auto own = static_cast<PetscInt>(rows);
  const auto all = static_cast<PetscInt>(ranks.sum(static_cast<double>(rows)));
  check(MatCreateAIJ(ranks.comm(), own, own, all, all, std::min<PetscInt>(most_in_a_row, own), nullptr,
                     std::min<PetscInt>(most_in_a_row, all - own), nullptr, matrix_.out()));
  check(MatCreateVecs(matrix_, solution_.out(), right_side_.out()));
  PetscInt first = 0;
  check(VecGetOwnershipRange(solution_, &first, nullptr));
  first_row_ = first;
  check(KSPCreate(ranks.comm(), solver_.out()));
  kind == Factors::complete ? choose_package(ranks, all) : choose_iterations();
}

/// The preconditioner is PETSc's default, which is ILU(0) on each rank.
void SparseFactors::choose_iterations() {
  constexpr double tolerance = 1e-10;
  constexpr PetscInt most_iterations = 1000;
  check(KSPSetType(solver_, KSPGMRES));
  check(KSPSetTolerances(solver_, tolerance, 0, PETSC_DEFAULT, most_iterations));
}

void SparseFactors::choose_package(const Ranks& ranks, [[maybe_unused]] PetscInt rows) {
  check(KSPSetType(solver_, KSPPREONLY));
#if defined(PETSC_HAVE_MUMPS)
  uses_mumps_ = ranks.size() > 1 || rows >= least_rows_for_mumps;
#endif
  PC factors = nullptr;
  check(KSPGetPC(solver_, &factors));
  // Without MUMPS, each rank has to factor the whole matrix.
  check(PCSetType(factors, uses_mumps_ || ranks.size() == 1 ? PCLU : PCREDUNDANT));
  if (uses_mumps_) check(PCFactorSetMatSolverType(factors, MATSOLVERMUMPS));
  check(PCFactorSetZeroPivot(factors, std::numeric_limits<double>::min()));
}

void SparseFactors::clear() {
  if (has_pattern_) check(MatZeroEntries(matrix_));
}

void SparseFactors::add(std::int64_t row, std::int64_t column, double value) {
  check(MatSetValue(matrix_, static_cast<PetscInt>(row), static_cast<PetscInt>(column), value, ADD_VALUES));
}

void SparseFactors::factor() {
  check(MatAssemblyBegin(matrix_, MAT_FINAL_ASSEMBLY));
  check(MatAssemblyEnd(matrix_, MAT_FINAL_ASSEMBLY));
  check(KSPSetOperators(solver_, matrix_, matrix_));
  PC factors = nullptr;
  check(KSPGetPC(solver_, &factors));
  if (!std::exchange(has_pattern_, true) && uses_mumps_) configure_mumps(factors);
  check(KSPSetUp(solver_));
  PCFailedReason reason = PC_NOERROR;
  check(PCGetFailedReason(factors, &reason));
  if (reason == PC_FACTOR_OUTMEMORY) throw RunError("the factors of this landscape do not fit the memory");
  is_singular_ = reason != PC_NOERROR;
}

void SparseFactors::solve(std::span<double> values, Orientation orientation) {
  if (is_singular_) {
    std::ranges::fill(values, NAN);
    return;
  }
  copy_to_vec(values, right_side_);
  check(orientation == Orientation::plain ? KSPSolve(solver_, right_side_, solution_)
                                          : KSPSolveTranspose(solver_, right_side_, solution_));
  copy_from_vec(solution_, values);
  KSPConvergedReason reason = KSP_CONVERGED_ITERATING;
  check(KSPGetConvergedReason(solver_, &reason));
  if (reason < 0) std::ranges::fill(values, NAN);
}

void copy_to_vec(std::span<const double> values, Vec vector) {
  double* array = nullptr;
  check(VecGetArrayWrite(vector, &array));
  std::ranges::copy(values, array);
  check(VecRestoreArrayWrite(vector, &array));
}

void copy_from_vec(Vec vector, std::span<double> values) {
  const double* array = nullptr;
  check(VecGetArrayRead(vector, &array));
  std::copy_n(array, values.size(), values.begin());
  check(VecRestoreArrayRead(vector, &array));
}

} // namespace epifront
