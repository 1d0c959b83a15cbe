epifront_library(postprocess
  USES epifront::meshes epifront::analysis VTK::CommonCore VTK::CommonDataModel VTK::IOCore VTK::IOXML VTK::IOXMLParser)
include(${PROJECT_SOURCE_DIR}/cmake/report_assets.cmake)
