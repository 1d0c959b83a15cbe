epifront_library(meshes
  SOURCES domain.cpp planes.cpp
  USES epifront::parallel)
