epifront_library(analysis
  SOURCES dynamics.cpp linear_algebra.cpp settling.cpp subsystem.cpp waves.cpp
  USES epifront::models Eigen3::Eigen Boost::boost)
