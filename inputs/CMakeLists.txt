epifront_library(inputs
  SOURCES boundary_section.cpp case_reader.cpp case_shape.cpp initial_section.cpp mesh_section.cpp
          output_section.cpp overrides.cpp time_section.cpp warnings.cpp
  USES epifront::models)
