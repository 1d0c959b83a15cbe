cmake_minimum_required(VERSION 3.20)
project(epifront VERSION 0.1.0 LANGUAGES C CXX)

option(EPIFRONT_TESTS "Build the tests" OFF)
option(EPIFRONT_FUZZER "Build the libFuzzer program; see scripts/fuzz" OFF)
option(EPIFRONT_WERROR "Treat warnings as errors" OFF)
# Most of the time goes to the libraries' headers, which are then read once for each folder.
option(CMAKE_UNITY_BUILD "Compile each folder as one file: quick at first, slower after an edit" ON)
set(CMAKE_UNITY_BUILD_BATCH_SIZE 0)
set(EPIFRONT_APART "" CACHE STRING "A regular expression for the sources being edited, which then compile alone")

option(EPIFRONT_CCACHE "Use ccache where it is installed" ON)
find_program(CCACHE_PROGRAM ccache)
if(EPIFRONT_CCACHE AND CCACHE_PROGRAM AND NOT CMAKE_CXX_COMPILER_LAUNCHER)
  # With a base folder, a second checkout finds what the first one compiled.
  set(CMAKE_CXX_COMPILER_LAUNCHER env CCACHE_BASEDIR=${PROJECT_SOURCE_DIR} ${CCACHE_PROGRAM})
endif()

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "" FORCE)
endif()
# The loops that matter are written for SIMD, or ask for -O3 themselves.
string(REPLACE "-O3" "-O2" CMAKE_CXX_FLAGS_RELEASE "${CMAKE_CXX_FLAGS_RELEASE}")
add_compile_options(-Wall -Wextra -fno-math-errno $<$<BOOL:${EPIFRONT_WERROR}>:-Werror>)
# The same objects go into the program, the shared library and the Python package.
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_VISIBILITY_INLINES_HIDDEN ON)
add_compile_options(-fno-semantic-interposition)
add_link_options(LINKER:--as-needed)

include(cmake/dependencies.cmake)
include(cmake/libraries.cmake)

foreach(folder text parallel models meshes analysis inputs solver postprocess studies cli python)
  add_subdirectory(${folder})
endforeach()

include(cmake/installed_library.cmake)
include(cmake/packaging.cmake)

if(EPIFRONT_TESTS)
  enable_testing()
  add_subdirectory(tests)
  add_subdirectory(docs)
  add_subdirectory(benchmarks)
endif()

if(EPIFRONT_FUZZER)
  add_executable(fuzzer tests/fuzz/fuzzer.cpp tests/fuzz/targets.cpp)
  target_link_libraries(fuzzer PRIVATE epifront::inputs -fsanitize=fuzzer)
endif()
