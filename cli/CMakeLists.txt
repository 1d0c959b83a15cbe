add_executable(epifront case_commands.cpp main.cpp other_commands.cpp progress.cpp stopping.cpp terminal.cpp)
target_link_libraries(epifront PRIVATE epifront::studies CLI11::CLI11)
epifront_optimise_lightly(epifront)
set_target_properties(epifront PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})

option(EPIFRONT_LATE_GDAL "Let the program load GDAL only when it reads or writes a map" ON)
if(NOT EPIFRONT_LATE_GDAL OR NOT CMAKE_SYSTEM_NAME STREQUAL "Linux" OR NOT CMAKE_SYSTEM_PROCESSOR STREQUAL "x86_64"
   OR NOT GDAL_LIBRARY MATCHES "\\.so" OR NOT CMAKE_NM OR NOT CMAKE_OBJDUMP)
  return()
endif()
execute_process(COMMAND ${CMAKE_OBJDUMP} -p ${GDAL_LIBRARY} OUTPUT_VARIABLE gdal_headers)
if(NOT gdal_headers MATCHES "SONAME +([^\n]+)")
  return()
endif()
target_compile_definitions(epifront PRIVATE EPIFRONT_LATE_LIBRARY="${CMAKE_MATCH_1}")
add_custom_command(OUTPUT late_stubs.s
  COMMAND ${CMAKE_COMMAND} -DNM=${CMAKE_NM} -DLIBRARY=${GDAL_LIBRARY}
          "-DARCHIVES=$<TARGET_FILE:epifront_meshes>|$<TARGET_FILE:epifront_postprocess>"
          -DTEMPLATE=${CMAKE_CURRENT_SOURCE_DIR}/late_stubs.s.in -DOUTPUT=${CMAKE_CURRENT_BINARY_DIR}/late_stubs.s
          -P ${PROJECT_SOURCE_DIR}/cmake/late_library.cmake
  DEPENDS epifront_meshes epifront_postprocess late_stubs.s.in ${PROJECT_SOURCE_DIR}/cmake/late_library.cmake
  VERBATIM)
add_custom_command(OUTPUT late_stubs.o COMMAND ${CMAKE_C_COMPILER} -c late_stubs.s -o late_stubs.o
                   DEPENDS ${CMAKE_CURRENT_BINARY_DIR}/late_stubs.s VERBATIM)
target_sources(epifront PRIVATE late_library.cpp ${CMAKE_CURRENT_BINARY_DIR}/late_stubs.o)
target_link_libraries(epifront PRIVATE ${CMAKE_DL_LIBS})
