epifront_library(parallel
  SOURCES petsc.cpp ranks.cpp runtime.cpp
  USES epifront::text MPI::MPI_CXX PkgConfig::PETSC)
