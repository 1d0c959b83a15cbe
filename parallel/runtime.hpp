// Starting and ending MPI and PETSc.
#pragma once

#include <mpi.h>
#include <string>
#include <vector>

namespace epifront {

/// Whether it has been started, by anyone, and not yet ended.
bool is_mpi_running();
bool is_petsc_running();

/// Starts MPI, which must not be running, and ends it. Collective over MPI_COMM_WORLD.
class MpiSession {
public:
  /// Throws RunError if MPI has been ended, since it cannot start twice.
  MpiSession();
  MpiSession(const MpiSession&) = delete;
  MpiSession& operator=(const MpiSession&) = delete;
  ~MpiSession();
};

/// The same for PETSc, which needs MPI to be running.
class PetscSession {
public:
  /// Collective over `comm`, which PETSc takes as its world. Objects may still be made on any other.
  /// Throws InputError if PETSc refuses the command-line `options`.
  PetscSession(MPI_Comm comm, const std::vector<std::string>& options);
  PetscSession(const PetscSession&) = delete;
  PetscSession& operator=(const PetscSession&) = delete;
  ~PetscSession();

private:
  std::vector<std::string> arguments_; ///< PETSc keeps pointers into these.
  std::vector<char*> pointers_;
};

/// Whether PETSc would find options of its own as it starts: in the environment, or in a petscrc file.
bool has_preset_petsc_options();

/// The options that nothing has read so far, which are likely to be misspelt. There are none where PETSc was
/// not started by a PetscSession: they may be meant for the caller's own objects.
std::vector<std::string> unused_petsc_options();

} // namespace epifront
