// What a study needs to be running.
#pragma once

namespace epifront {

/// Starts PETSc on this process, unless it is running. MPI must be. Not collective.
void require_petsc();

} // namespace epifront
