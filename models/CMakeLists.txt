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
  SOURCES ${CMAKE_CURRENT_BINARY_DIR}/catalogue.cpp derivatives.cpp expression.cpp form.cpp
          infection_routes.cpp influence.cpp intervals.cpp model.cpp model_builder.cpp model_file.cpp
          operations.cpp parser.cpp printer.cpp roots.cpp series.cpp strip_compiler.cpp strip_program.cpp
          switches.cpp tape.cpp terms.cpp tokens.cpp
  SIMD strip_machine.cpp
  USES epifront::text)
