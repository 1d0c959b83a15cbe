#include "epifront/session.hpp"

#include "epifront/listener.hpp"
#include "parallel/ranks.hpp"
#include "parallel/runtime.hpp"
#include "solver/checkpoints/checkpoint.hpp"
#include "studies/runtime.hpp"

namespace epifront {
namespace {

/// What the library started, and so has to end: PETSc first.
struct Started {
  std::optional<MpiSession> mpi;
  std::optional<PetscSession> petsc;
};

Started& started() {
  static Started parts;
  return parts;
}

} // namespace

void start() {
  if (is_mpi_running()) return;
  start_hdf5();
  started().mpi.emplace();
}

void finish() {
  started().petsc.reset();
  started().mpi.reset();
}

void require_petsc() {
  // The ranks of a case need not be all there are, so PETSc's own world is this process alone.
  if (!is_petsc_running()) started().petsc.emplace(MPI_COMM_SELF, std::vector<std::string>());
}

Session::Session() {
  start();
}

Session::~Session() {
  finish();
}

void Session::start_petsc(const std::vector<std::string>& options) const {
  if (is_petsc_running()) throw InputError("PETSc is running already, so it is too late for its options");
  started().petsc.emplace(MPI_COMM_WORLD, options);
}

void Session::start_petsc_if_it_has_options(const std::vector<std::string>& options) const {
  if (Ranks::world().any(!options.empty() || has_preset_petsc_options())) start_petsc(options);
}

Listener& no_listener() {
  static Listener deaf;
  return deaf;
}

} // namespace epifront
