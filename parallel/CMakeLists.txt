epifront_library(parallel
  USES epifront::text MPI::MPI_CXX PkgConfig::PETSC)
