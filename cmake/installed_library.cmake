# libepifront, its headers, and the CMake package with which find_package(epifront) gives epifront::epifront.
include(GNUInstallDirs)
include(CMakePackageConfigHelpers)

# One shared library holds every folder, so that its users need not find PETSc, VTK or GDAL themselves.
add_library(epifront_shared SHARED $<TARGET_OBJECTS:epifront_studies>)
add_library(epifront::epifront ALIAS epifront_shared)
target_link_libraries(epifront_shared PUBLIC MPI::MPI_CXX nlohmann_json::nlohmann_json PRIVATE epifront::studies)
target_link_options(epifront_shared PRIVATE LINKER:-Bsymbolic-functions)
target_compile_features(epifront_shared PUBLIC cxx_std_20)
target_include_directories(epifront_shared INTERFACE $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>
                           "$<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/studies/include;${PROJECT_SOURCE_DIR}>")
set_target_properties(epifront_shared PROPERTIES OUTPUT_NAME epifront EXPORT_NAME epifront LINKER_LANGUAGE CXX
                      VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR}.${PROJECT_VERSION_MINOR}
                      INSTALL_RPATH_USE_LINK_PATH ON)
# It costs only a link, and a build of the program alone can then be installed.
add_dependencies(epifront epifront_shared)

install(TARGETS epifront_shared EXPORT epifront-targets)
install(DIRECTORY studies/include/epifront TYPE INCLUDE)
# The public headers find these two beside themselves.
install(FILES text/errors.hpp text/json.hpp DESTINATION ${CMAKE_INSTALL_INCLUDEDIR}/epifront/text)

set(package ${CMAKE_INSTALL_LIBDIR}/cmake/epifront)
install(EXPORT epifront-targets NAMESPACE epifront:: DESTINATION ${package})
configure_file(cmake/epifront-config.cmake.in package/epifront-config.cmake @ONLY)
write_basic_package_version_file(package/epifront-config-version.cmake COMPATIBILITY AnyNewerVersion)
install(DIRECTORY ${PROJECT_BINARY_DIR}/package/ DESTINATION ${package})
