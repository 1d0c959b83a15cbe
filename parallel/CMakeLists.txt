epifront_library(parallel
  SOURCES petsc.cpp ranks.cpp
  USES epifront::text MPI::MPI_CXX PkgConfig::PETSC)
