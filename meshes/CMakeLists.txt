epifront_library(meshes
  USES epifront::parallel GDAL::GDAL)
