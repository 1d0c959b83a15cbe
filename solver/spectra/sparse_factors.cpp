#include "solver/spectra/sparse_factors.hpp"

#include <algorithm>
#include <cmath>

namespace epifront {
namespace {

/// On one rank MUMPS solves ten times slower than the others. PETSc's own factors are the quicker ones for a
/// small matrix, and UMFPACK's for a large one.
std::string package_for([[maybe_unused]] const Ranks& ranks, [[maybe_unused]] PetscInt rows) {
#if defined(PETSC_HAVE_MUMPS)
  if (ranks.size() > 1) return MATSOLVERMUMPS;
#endif
#if defined(PETSC_HAVE_SUITESPARSE)
  constexpr PetscInt large = 30'000;
  if (ranks.size() == 1 && rows >= large) return MATSOLVERUMFPACK;
#endif
  return MATSOLVERPETSC;
}

/// UMFPACK's controls can only be reached as options. They are cleared again, and have a prefix of their own.
void set_up_umfpack(KSP solver) {
  constexpr std::array<std::array<const char*, 2>, 3> diagonal_pivots{
      {{"-epifront_mat_umfpack_strategy", "symmetric"},
       {"-epifront_mat_umfpack_sym_pivot_tolerance", "0"},
       {"-epifront_mat_umfpack_scale", "none"}}};
  check(KSPSetOptionsPrefix(solver, "epifront_"));
  for (const auto& [name, value] : diagonal_pivots)
    check(PetscOptionsSetValue(nullptr, name, value));
  check(KSPSetUp(solver));
  for (const auto& option : diagonal_pivots)
    check(PetscOptionsClearValue(nullptr, option[0]));
}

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

void SparseFactors::choose_package(const Ranks& ranks, PetscInt rows) {
  check(KSPSetType(solver_, KSPPREONLY));
  package_ = package_for(ranks, rows);
  PC factors = nullptr;
  check(KSPGetPC(solver_, &factors));
  // Without MUMPS, each rank has to factor the whole matrix.
  check(PCSetType(factors, package_ == MATSOLVERMUMPS || ranks.size() == 1 ? PCLU : PCREDUNDANT));
  check(PCFactorSetMatSolverType(factors, package_.c_str()));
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
  const bool is_first = !std::exchange(has_pattern_, true);
  if (is_first && package_ == MATSOLVERMUMPS) configure_mumps(factors);
  if (is_first && package_ == MATSOLVERUMFPACK) set_up_umfpack(solver_);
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
