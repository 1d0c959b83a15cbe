# The peers get every advantage: they are compiled for this very processor.
foreach(peer chebyshev textbook triad)
  add_executable(${peer} ${peer}.cpp)
  target_include_directories(${peer} PRIVATE ${PROJECT_SOURCE_DIR})
  target_compile_options(${peer} PRIVATE -O3 -march=native -ffp-contract=fast)
endforeach()
target_link_libraries(textbook PRIVATE PkgConfig::PETSC MPI::MPI_CXX)
target_link_libraries(triad PRIVATE MPI::MPI_CXX)

add_library(count_messages MODULE count_messages.cpp)
target_link_libraries(count_messages PRIVATE MPI::MPI_CXX)

add_custom_target(benchmarks DEPENDS epifront chebyshev textbook triad count_messages)
