add_executable(epifront case_commands.cpp main.cpp other_commands.cpp progress.cpp stopping.cpp terminal.cpp)
target_link_libraries(epifront PRIVATE epifront::studies CLI11::CLI11)
epifront_optimise_lightly(epifront)
set_target_properties(epifront PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})

option(EPIFRONT_LATE_GDAL "Let the program load GDAL only when it reads or writes a map" ON)
option(EPIFRONT_LATE_PETSC "Let the program load PETSc and SLEPc only when it needs them" ON)
set(late_libraries "")
if(EPIFRONT_LATE_GDAL)
  list(APPEND late_libraries ${GDAL_LIBRARY})
endif()
if(EPIFRONT_LATE_PETSC)
  list(APPEND late_libraries ${PETSC_LINK_LIBRARIES} ${SLEPC_LINK_LIBRARIES})
endif()
list(FILTER late_libraries INCLUDE REGEX "lib(gdal|petsc|slepc)[^/]*\\.so")
list(REMOVE_DUPLICATES late_libraries)
if(NOT late_libraries OR NOT CMAKE_SYSTEM_NAME STREQUAL "Linux" OR NOT CMAKE_SYSTEM_PROCESSOR STREQUAL "x86_64"
   OR NOT CMAKE_NM OR NOT CMAKE_OBJDUMP)
  return()
endif()
list(JOIN late_libraries "|" late_libraries)
set(callers epifront_parallel epifront_meshes epifront_solver epifront_postprocess epifront_studies)
list(TRANSFORM callers REPLACE ".+" "$<TARGET_FILE:\\0>" OUTPUT_VARIABLE archives)
list(JOIN archives "|" archives)
set(exports ${CMAKE_CURRENT_BINARY_DIR}/late_exports.txt)
add_custom_command(OUTPUT late_stubs.s ${exports}
  COMMAND ${CMAKE_COMMAND} -DNM=${CMAKE_NM} -DOBJDUMP=${CMAKE_OBJDUMP} -DLIBRARIES=${late_libraries} -DARCHIVES=${archives}
          -DTEMPLATE=${CMAKE_CURRENT_SOURCE_DIR}/late_stubs.s.in -DOUTPUT=${CMAKE_CURRENT_BINARY_DIR}/late_stubs.s
          -DEXPORTS=${exports} -P ${PROJECT_SOURCE_DIR}/cmake/late_library.cmake
  DEPENDS ${callers} late_stubs.s.in ${PROJECT_SOURCE_DIR}/cmake/late_library.cmake
  VERBATIM)
add_custom_command(OUTPUT late_stubs.o COMMAND ${CMAKE_C_COMPILER} -c late_stubs.s -o late_stubs.o
                   DEPENDS ${CMAKE_CURRENT_BINARY_DIR}/late_stubs.s VERBATIM)
target_sources(epifront PRIVATE late_library.cpp ${CMAKE_CURRENT_BINARY_DIR}/late_stubs.o)
target_link_libraries(epifront PRIVATE ${CMAKE_DL_LIBS})
target_link_options(epifront PRIVATE LINKER:--dynamic-list=${exports})
