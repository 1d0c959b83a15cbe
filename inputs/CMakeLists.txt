epifront_library(inputs
  SOURCES boundary_section.cpp case_difference.cpp case_reader.cpp case_shape.cpp data_section.cpp
          events_section.cpp initial_section.cpp mesh_section.cpp output_section.cpp overrides.cpp
          series_reader.cpp time_section.cpp warnings.cpp
  USES epifront::models epifront::meshes)
