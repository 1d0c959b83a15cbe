add_custom_target(commit BYPRODUCTS commit.cpp
  COMMAND ${CMAKE_COMMAND} -DSOURCE=${PROJECT_SOURCE_DIR} -DOUTPUT=${CMAKE_CURRENT_BINARY_DIR}/commit.cpp
          -P ${PROJECT_SOURCE_DIR}/cmake/commit.cmake)

epifront_library(studies
  SOURCES analyses.cpp built_case.cpp catalogue.cpp check.cpp loaded_case.cpp reports.cpp right_hand_side.cpp
          session.cpp starter_case.cpp stored_frames.cpp versions.cpp
          fronts/cell_sampler.cpp fronts/discrete_speed.cpp fronts/front_study.cpp fronts/local_invasion.cpp
          fronts/side_inspector.cpp fronts/upwind_watch.cpp
          run/case_run.cpp run/gathering.cpp run/local_analysis.cpp run/memory_limits.cpp run/recorder.cpp
          run/resources.cpp run/run_folder.cpp run/run_loop.cpp run/run_outputs.cpp run/run_tables.cpp
          run/site.cpp run/verify.cpp run/whole_run.cpp
          sweep/point_run.cpp sweep/sweep.cpp sweep/sweep_plan.cpp sweep/sweep_point.cpp sweep/sweep_results.cpp
          sweep/sweep_store.cpp
          ${CMAKE_CURRENT_BINARY_DIR}/commit.cpp
  USES epifront::inputs epifront::solver epifront::analysis epifront::postprocess)
target_include_directories(epifront_studies PUBLIC include)
epifront_optimise_lightly(epifront_studies)
add_dependencies(epifront_studies commit)
set_source_files_properties(versions.cpp PROPERTIES COMPILE_DEFINITIONS EPIFRONT_VERSION="${PROJECT_VERSION}")
# It changes with every commit, which should not compile the rest again.
set_source_files_properties(${CMAKE_CURRENT_BINARY_DIR}/commit.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
