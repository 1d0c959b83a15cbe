# The catalogue goes into the program as text, so that it is found wherever the program is.
file(GLOB catalogue_files CONFIGURE_DEPENDS catalogue/*.yaml)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${catalogue_files})
foreach(file ${catalogue_files})
  cmake_path(GET file STEM name)
  file(READ ${file} text)
  string(APPEND CATALOGUE_ENTRIES "{\"${name}\", R\"yaml(${text})yaml\"},\n")
endforeach()
configure_file(catalogue.cpp.in catalogue.cpp @ONLY)

epifront_library(models
  GENERATED ${CMAKE_CURRENT_BINARY_DIR}/catalogue.cpp
  SIMD strip_machine.cpp
  USES epifront::text)

# Without Xbyak, the strip machine does all the work.
option(EPIFRONT_NATIVE_CODE "Make machine code for the equations at run time, where Xbyak is installed" ON)
find_path(XBYAK_INCLUDE_DIR xbyak/xbyak.h)
if(EPIFRONT_NATIVE_CODE AND CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64" AND XBYAK_INCLUDE_DIR)
  target_compile_definitions(epifront_models PUBLIC EPIFRONT_HAS_XBYAK)
  target_include_directories(epifront_models SYSTEM PRIVATE ${XBYAK_INCLUDE_DIR})
endif()
set_source_files_properties(native_code.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
