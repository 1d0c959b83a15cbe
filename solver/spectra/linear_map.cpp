#include "solver/spectra/linear_map.hpp"

#include "solver/spectra/sparse_factors.hpp"

namespace epifront {

MapAsMatrix::MapAsMatrix(const Ranks& ranks, const LinearMap& map, std::size_t size)
    : map_(map), argument_(size) {
  const auto own = static_cast<PetscInt>(size);
  check(MatCreateShell(ranks.comm(), own, own, PETSC_DETERMINE, PETSC_DETERMINE, this, matrix_.out()));
  check(MatShellSetOperation(matrix_, MATOP_MULT, reinterpret_cast<void (*)()>(multiply)));
}

PetscErrorCode MapAsMatrix::multiply(Mat matrix, Vec argument, Vec image) {
  return guard_callback([&] {
    MapAsMatrix* self = nullptr;
    check(MatShellGetContext(matrix, &self));
    copy_from_vec(argument, self->argument_);
    copy_to_vec(self->map_(self->argument_), image);
  });
}

Owner<Vec, VecDestroy> MapAsMatrix::vector_of(const std::vector<double>& values) const {
  Owner<Vec, VecDestroy> vector;
  check(MatCreateVecs(matrix_, vector.out(), nullptr));
  copy_to_vec(values, vector);
  return vector;
}

std::optional<std::vector<double>> preimage(const Ranks& ranks, const LinearMap& map,
                                            const std::vector<double>& image, double tolerance,
                                            int most_steps) {
  const MapAsMatrix shell(ranks, map, image.size());
  const Owner<Vec, VecDestroy> vector = shell.vector_of(image);
  Owner<KSP, KSPDestroy> solver;
  PC preconditioner = nullptr;
  check(KSPCreate(ranks.comm(), solver.out()));
  check(KSPSetOperators(solver, shell.matrix(), shell.matrix()));
  check(KSPSetType(solver, KSPGMRES));
  check(KSPGMRESSetRestart(solver, most_steps));
  check(KSPGetPC(solver, &preconditioner));
  check(PCSetType(preconditioner, PCNONE));
  check(KSPSetTolerances(solver, tolerance, 0, PETSC_DEFAULT, most_steps));
  check(KSPSolve(solver, vector, vector));
  KSPConvergedReason reason = KSP_CONVERGED_ITERATING;
  check(KSPGetConvergedReason(solver, &reason));
  if (reason <= 0) return std::nullopt;
  std::vector<double> values(image.size());
  copy_from_vec(vector, values);
  return values;
}

} // namespace epifront
