# The catalogue goes into the program as text, so that it is found wherever the program is.
file(GLOB catalogue_files CONFIGURE_DEPENDS catalogue/*.yaml)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${catalogue_files})
foreach(file ${catalogue_files})
  cmake_path(GET file STEM name)
  file(READ ${file} text)
  string(APPEND CATALOGUE_ENTRIES "{\"${name}\", R\"yaml(${text})yaml\"},\n")
endforeach()
configure_file(catalogue.cpp.in catalogue.cpp @ONLY)

epifront_library(models
  GENERATED ${CMAKE_CURRENT_BINARY_DIR}/catalogue.cpp
  SIMD strip_machine.cpp
  USES epifront::text)
