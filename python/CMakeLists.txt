# The Python package, which is built into this folder's place in the build tree.
set(EPIFRONT_PYTHON AUTO CACHE STRING "Build the Python package: ON, OFF, or AUTO for where it can be built")
set_property(CACHE EPIFRONT_PYTHON PROPERTY STRINGS AUTO ON OFF)
if(NOT EPIFRONT_PYTHON)
  return()
endif()

# The system's Python has the distribution's NumPy and mpi4py. -DPython3_EXECUTABLE=... chooses another.
if(NOT Python3_EXECUTABLE AND NOT Python3_ROOT_DIR AND EXISTS /usr/bin/python3)
  set(Python3_EXECUTABLE /usr/bin/python3)
endif()
find_package(Python3 3.11 QUIET COMPONENTS Interpreter Development.Module)
if(Python3_FOUND)
  set(PYBIND11_NOPYTHON ON) # Only its headers are used.
  find_package(pybind11 2.10 CONFIG QUIET)
endif()
if(NOT Python3_FOUND OR NOT pybind11_FOUND)
  set(needs "Python 3.11 or later with its headers, and pybind11 2.10 or later; see scripts/packages.txt")
  string(TOUPPER ${EPIFRONT_PYTHON} choice)
  if(NOT choice STREQUAL "AUTO")
    message(FATAL_ERROR "The Python package needs ${needs}")
  endif()
  message(STATUS "The Python package is left out: it needs ${needs}")
  return()
endif()

set(package ${CMAKE_CURRENT_BINARY_DIR}/epifront)
file(GLOB sources CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR}/epifront
     epifront/*.py epifront/*.pyi epifront/py.typed)
foreach(source ${sources})
  add_custom_command(OUTPUT ${package}/${source} DEPENDS epifront/${source} COMMENT "Copying ${source}" VERBATIM
    COMMAND ${CMAKE_COMMAND} -E copy ${CMAKE_CURRENT_SOURCE_DIR}/epifront/${source} ${package}/${source})
  list(APPEND package_files ${package}/${source})
endforeach()
file(CONFIGURE OUTPUT _version.py CONTENT "__version__ = \"${PROJECT_VERSION}\"\n")
add_custom_command(OUTPUT ${package}/_version.py DEPENDS ${CMAKE_CURRENT_BINARY_DIR}/_version.py VERBATIM
  COMMAND ${CMAKE_COMMAND} -E copy _version.py ${package}/_version.py)
list(APPEND package_files ${package}/_version.py)
add_custom_target(epifront_python_files DEPENDS ${package_files})
file(CONFIGURE OUTPUT interpreter.txt CONTENT ${Python3_EXECUTABLE}) # For scripts/python.

Python3_add_library(epifront_python MODULE WITH_SOABI
  binding/built_case.cpp binding/case.cpp binding/conversions.cpp binding/module.cpp binding/perform.cpp
  binding/relay.cpp binding/stored_frames.cpp binding/team.cpp binding/turn.cpp)
add_dependencies(epifront_python epifront_python_files)
epifront_optimise_lightly(epifront_python)
target_link_libraries(epifront_python PRIVATE epifront::studies pybind11::headers)
# It exports only its entry point, and so cannot clash with another copy of the library in the process.
target_link_options(epifront_python PRIVATE LINKER:--exclude-libs,ALL)
set_target_properties(epifront_python PROPERTIES
  OUTPUT_NAME _core LIBRARY_OUTPUT_DIRECTORY ${package} CXX_VISIBILITY_PRESET hidden
  INSTALL_RPATH_USE_LINK_PATH ON BUILD_WITH_INSTALL_RPATH ON
  # For the tests and the Debian package.
  PYTHON_EXECUTABLE ${Python3_EXECUTABLE} PYTHON_VERSION_MINOR ${Python3_VERSION_MINOR})

# The folder depends on the prefix, which may be given only when installing. The extension is built last, so
# where it exists the package is whole. Where it does not, nothing is installed.
configure_file(packaging/install.cmake.in install_package.cmake @ONLY)
install(CODE "set(epifront_extension [[$<TARGET_FILE:epifront_python>]])" COMPONENT python)
install(SCRIPT ${CMAKE_CURRENT_BINARY_DIR}/install_package.cmake COMPONENT python)
