epifront_library(analysis
  USES epifront::models Eigen3::Eigen Boost::boost)
