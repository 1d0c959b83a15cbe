add_custom_target(commit BYPRODUCTS commit.cpp
  COMMAND ${CMAKE_COMMAND} -DSOURCE=${PROJECT_SOURCE_DIR} -DOUTPUT=${CMAKE_CURRENT_BINARY_DIR}/commit.cpp
          -P ${PROJECT_SOURCE_DIR}/cmake/commit.cmake)

epifront_library(studies
  GENERATED ${CMAKE_CURRENT_BINARY_DIR}/commit.cpp
  USES epifront::inputs epifront::solver epifront::analysis epifront::postprocess)
target_include_directories(epifront_studies PUBLIC include)
epifront_optimise_lightly(epifront_studies)
add_dependencies(epifront_studies commit)
set_source_files_properties(versions.cpp PROPERTIES COMPILE_DEFINITIONS EPIFRONT_VERSION="${PROJECT_VERSION}")
# It changes with every commit, which should not compile the rest again.
set_source_files_properties(${CMAKE_CURRENT_BINARY_DIR}/commit.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
# The fit and the control are a unit of their own, which is compiled beside the rest.
get_target_property(sources epifront_studies SOURCES)
list(FILTER sources EXCLUDE REGEX "commit\\.cpp$")
set_source_files_properties(${sources} PROPERTIES UNITY_GROUP rest)
list(FILTER sources INCLUDE REGEX "^(fit|control)/")
set_source_files_properties(${sources} PROPERTIES UNITY_GROUP fit)
set_target_properties(epifront_studies PROPERTIES UNITY_BUILD_MODE GROUP)
