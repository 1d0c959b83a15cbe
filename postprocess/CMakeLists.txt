epifront_library(postprocess
  SOURCES arrival.cpp diagram_text.cpp findings_json.cpp findings_text.cpp folder_lock.cpp frame.cpp
          front_fit.cpp front_speed.cpp front_tracker.cpp geotiff.cpp output_folder.cpp preview_blocks.cpp
          preview_file.cpp probes.cpp report/headline.cpp report/page.cpp report/previews.cpp
          report/report.cpp report/tables.cpp stored_frames.cpp summary.cpp sweep_table.cpp table.cpp
          verification.cpp vtk_frames.cpp vtk_piece.cpp vtk_piece_group.cpp
  USES epifront::meshes epifront::analysis VTK::CommonCore VTK::CommonDataModel VTK::IOCore VTK::IOXML VTK::IOXMLParser)
include(${PROJECT_SOURCE_DIR}/cmake/report_assets.cmake)
