#include "epifront/session.hpp"

#include "meshes/geodata/raster.hpp"
#include "models/strip_program.hpp"
#include "postprocess/vtk_piece.hpp"
#include "solver/checkpoints/checkpoint.hpp"

#include <fmt/format.h>

namespace epifront {

const char* source_commit(); // See cmake/commit.cmake.

std::vector<std::pair<std::string, std::string>> versions() {
  std::array<char, MPI_MAX_LIBRARY_VERSION_STRING> mpi{};
  int length = 0;
  MPI_Get_library_version(mpi.data(), &length);
  const std::string_view mpi_text = mpi.data();
  return {
      {"epifront", EPIFRONT_VERSION},
      {"commit", source_commit()},
      {"petsc", fmt::format("{}.{}.{}", PETSC_VERSION_MAJOR, PETSC_VERSION_MINOR, PETSC_VERSION_SUBMINOR)},
      {"mpi", std::string(mpi_text.substr(0, mpi_text.find_first_of(",\n")))},
      {"vtk", vtk_version()},
      {"gdal", gdal_version()},
      {"hdf5", hdf5_version()},
      {"simd", to_string(available_simd())}};
}

} // namespace epifront
