// A checkpoint file, format 1: HDF5, with each array in the grid's own order so that any number of ranks can
// read it. docs/outputs.md describes it.
#pragma once

#include "meshes/domain.hpp"

#include <map>

namespace epifront {

/// What a run keeps besides its arrays. It is the same on all ranks.
struct CheckpointHeader {
  std::string case_record;
  std::map<std::string, std::vector<double>> numbers;
};

/// Arrays on the grid, by name.
using CheckpointArrays = std::map<std::string, Planes*>;

/// The file could be read, and is not what was written.
constexpr int exit_damaged = 3;

/// The ranks write their own cells together. The file is left on disk at its partial path for the caller to
/// publish. Collective; throws RunError.
void write_checkpoint(const std::filesystem::path& path, const Domain& domain, const CheckpointHeader& header,
                      const CheckpointArrays& arrays);

// These are collective, and try again for a moment before they give up. They throw an Error with the status
// exit_damaged, RunError where a rank cannot read the file, or InputError for a later format.
CheckpointHeader read_checkpoint_header(const std::filesystem::path& path, const Ranks& ranks);
/// Checks all of them against their checksums before it changes any.
void read_checkpoint_arrays(const std::filesystem::path& path, const Domain& domain,
                            const CheckpointArrays& arrays);

/// Call it before MPI starts. HDF5 then leaves out its clean-up at the end of the program, which crashes on a
/// file that a full disk kept from closing.
void start_hdf5();
std::string hdf5_version();

} // namespace epifront
