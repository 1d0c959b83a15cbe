# Finds the libraries. scripts/packages.txt names Debian's packages for them.
set(MPI_CXX_SKIP_MPICXX ON)
find_package(MPI REQUIRED COMPONENTS CXX)

find_package(PkgConfig REQUIRED)
if(DEFINED ENV{PETSC_DIR})
  set(ENV{PKG_CONFIG_PATH}
      "$ENV{PETSC_DIR}/$ENV{PETSC_ARCH}/lib/pkgconfig:$ENV{PETSC_DIR}/lib/pkgconfig:$ENV{PKG_CONFIG_PATH}")
endif()
pkg_search_module(PETSC REQUIRED IMPORTED_TARGET PETSc>=3.18 petsc>=3.18)
# Its compiler flags are those of PETSc's own build.
set_target_properties(PkgConfig::PETSC PROPERTIES INTERFACE_COMPILE_OPTIONS "")

find_package(VTK 9 REQUIRED COMPONENTS CommonCore CommonDataModel IOCore IOXML IOXMLParser)
find_package(GDAL 3.4 REQUIRED)

set(HDF5_PREFER_PARALLEL ON)
find_package(HDF5 1.10.7 REQUIRED COMPONENTS C)
if(NOT HDF5_IS_PARALLEL)
  message(FATAL_ERROR "Checkpoints need an HDF5 that is built with MPI; HDF5_ROOT says where one is")
endif()
add_library(hdf5::parallel INTERFACE IMPORTED)
target_include_directories(hdf5::parallel INTERFACE ${HDF5_C_INCLUDE_DIRS})
target_link_libraries(hdf5::parallel INTERFACE ${HDF5_C_LIBRARIES})

find_package(yaml-cpp REQUIRED)
if(NOT TARGET yaml-cpp::yaml-cpp)
  add_library(yaml-cpp::yaml-cpp INTERFACE IMPORTED)
  target_link_libraries(yaml-cpp::yaml-cpp INTERFACE yaml-cpp)
endif()
find_package(fmt REQUIRED)
find_package(nlohmann_json REQUIRED)
find_package(Eigen3 REQUIRED NO_MODULE)
find_package(CLI11 REQUIRED)
find_package(Boost REQUIRED)
