find_package(GTest REQUIRED)
find_package(VTK 9 REQUIRED COMPONENTS CommonCore CommonDataModel IOImage IOXML)
include(GoogleTest)
add_compile_options(-O0)

add_library(faults MODULE support/faults.cpp)
add_library(file_faults MODULE support/file_faults.cpp)
target_link_libraries(file_faults PRIVATE ${CMAKE_DL_LIBS})
add_library(test_support STATIC support/workspace.cpp support/vtk_reading.cpp)
target_compile_definitions(test_support PRIVATE EPIFRONT_PROGRAM="$<TARGET_FILE:epifront>"
                           EPIFRONT_SOURCE="${PROJECT_SOURCE_DIR}" EPIFRONT_MPIEXEC="${MPIEXEC_EXECUTABLE}"
                           EPIFRONT_FAULTS="$<TARGET_FILE:faults>" PUBLIC EPIFRONT_BUILD="${PROJECT_BINARY_DIR}")
target_link_libraries(test_support PUBLIC epifront::text GTest::gmock
                      PRIVATE VTK::CommonCore VTK::CommonDataModel VTK::IOXML)

# A process that has started MPI cannot launch mpirun, so the tests that run the program stand apart.
file(GLOB end_to_end_sources CONFIGURE_DEPENDS end_to_end/*_test.cpp)
file(GLOB unit_sources CONFIGURE_DEPENDS */*_test.cpp)
list(REMOVE_ITEM unit_sources ${end_to_end_sources})
epifront_compile_apart(${unit_sources} ${end_to_end_sources})

add_executable(unit_tests support/unit_main.cpp support/cases.cpp support/map_files.cpp fuzz/targets.cpp ${unit_sources})
target_link_libraries(unit_tests PRIVATE test_support epifront::studies)
add_executable(end_to_end_tests ${end_to_end_sources})
target_link_libraries(end_to_end_tests PRIVATE test_support GTest::gtest_main VTK::IOImage)
add_dependencies(end_to_end_tests epifront unit_tests faults file_faults count_messages)
target_compile_definitions(end_to_end_tests PRIVATE EPIFRONT_FILE_FAULTS="$<TARGET_FILE:file_faults>"
                           EPIFRONT_COUNT_MESSAGES="$<TARGET_FILE:count_messages>")

foreach(tests unit_tests end_to_end_tests)
  gtest_discover_tests(${tests} DISCOVERY_MODE PRE_TEST DISCOVERY_TIMEOUT 60 NO_PRETTY_VALUES
                       PROPERTIES TIMEOUT 600)
endforeach()

add_subdirectory(python)

# Generated models against SciPy. Debian's Python is named, since it is the one that has Debian's modules.
set(ordinary ${CMAKE_CURRENT_SOURCE_DIR}/ordinary)
add_test(NAME Ordinary.ToolIsSound COMMAND /usr/bin/python3 -B ${ordinary}/test_tool.py)
add_test(NAME Ordinary.QuickSample COMMAND /usr/bin/python3 -B ${ordinary}/run.py $<TARGET_FILE:epifront>)
add_test(NAME Tableau.IsTheDerivedOne COMMAND /usr/bin/python3 -B ${PROJECT_SOURCE_DIR}/scripts/tableau.py)
add_test(NAME Reference.ValuesAreTheComputedOnes
         COMMAND /usr/bin/python3 -B ${PROJECT_SOURCE_DIR}/scripts/reference/values.py --check)
set(python_tests Ordinary.ToolIsSound Ordinary.QuickSample Tableau.IsTheDerivedOne
    Reference.ValuesAreTheComputedOnes)
set_tests_properties(${python_tests} PROPERTIES TIMEOUT 900)
if(NOT DEFINED ENV{CI})
  set_tests_properties(${python_tests} PROPERTIES SKIP_REGULAR_EXPRESSION
                       "No module named '(numpy|scipy|sympy|yaml)'")
endif()
