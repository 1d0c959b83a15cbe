# Of inputs/ it sees only the plain structures of case.hpp, and links nothing.
epifront_library(solver
  SIMD kernels/kernels.cpp
  USES epifront::models epifront::meshes epifront_hdf5 PkgConfig::SLEPC Eigen3::Eigen)
set_source_files_properties(transport/line_factors.cpp adjoint/flux_pullback.cpp PROPERTIES COMPILE_OPTIONS -O3)
