# A test for each file, run by the Python that the package was built for.
if(NOT TARGET epifront_python)
  add_test(NAME Python.IsBuilt COMMAND ${CMAKE_COMMAND} -E false)
  if(NOT DEFINED ENV{CI} OR NOT EPIFRONT_PYTHON)
    set_tests_properties(Python.IsBuilt PROPERTIES SKIP_RETURN_CODE 1)
  endif()
  return()
endif()

get_target_property(python epifront_python PYTHON_EXECUTABLE)
set(variables PYTHONPATH=${PROJECT_BINARY_DIR}/python PYTHONDONTWRITEBYTECODE=1
              EPIFRONT_BUILD=${PROJECT_BINARY_DIR} EPIFRONT_MPIEXEC=${MPIEXEC_EXECUTABLE})
file(GLOB files CONFIGURE_DEPENDS test_*.py)
foreach(file ${files})
  string(REGEX REPLACE "^.*/test_(.*)\\.py$" "Python.\\1" name ${file})
  add_test(NAME ${name} COMMAND ${python} -m pytest -q -p no:cacheprovider ${file})
  set_tests_properties(${name} PROPERTIES TIMEOUT 900 ENVIRONMENT "${variables}")
  if(NOT DEFINED ENV{CI})
    set_tests_properties(${name} PROPERTIES SKIP_REGULAR_EXPRESSION
                         "No module named '?(pytest|numpy|pandas|scipy|tqdm|xarray|mpi4py|ensurepip)")
  endif()
endforeach()
# pip builds in this build folder, which no other test may then be using.
set_tests_properties(Python.installing PROPERTIES RUN_SERIAL ON)
