epifront_library(inputs
  USES epifront::models epifront::meshes)
