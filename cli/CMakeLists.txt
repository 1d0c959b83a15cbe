epifront_library(cli
  SOURCES analyze.cpp bifurcate.cpp case_run.cpp check.cpp commands.cpp discrete_speed.cpp front_study.cpp
          local_analysis.cpp models.cpp new.cpp progress.cpp resources.cpp run.cpp run_outputs.cpp sweep.cpp
          sweep_plan.cpp sweep_point.cpp versions.cpp
  USES epifront::inputs epifront::solver epifront::analysis epifront::postprocess)
set_source_files_properties(versions.cpp PROPERTIES COMPILE_DEFINITIONS EPIFRONT_VERSION="${PROJECT_VERSION}")

add_executable(epifront main.cpp)
target_link_libraries(epifront PRIVATE epifront::cli CLI11::CLI11)
set_target_properties(epifront PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
