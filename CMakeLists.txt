cmake_minimum_required(VERSION 3.20)
project(epifront VERSION 0.1.0 LANGUAGES C CXX)

option(EPIFRONT_TESTS "Build the tests" OFF)
option(EPIFRONT_FUZZER "Build the libFuzzer program; see scripts/fuzz" OFF)
option(EPIFRONT_WERROR "Treat warnings as errors" OFF)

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
add_link_options(LINKER:--as-needed)

include(cmake/dependencies.cmake)
include(cmake/libraries.cmake)

foreach(folder text parallel models meshes analysis inputs solver postprocess cli)
  add_subdirectory(${folder})
endforeach()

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
