// Writes the ranks' cells into the room that a file has for the whole grid.
//
// MPI-IO would do this, but it takes a colon in a path for the name of a file system, aborts on a long one,
// and leaves the other ranks waiting when one of them fails. Here the first rank along x gathers whole rows,
// so a few ranks each write long stretches, which is what a parallel file system wants.
#pragma once

#include "meshes/domain.hpp"

namespace epifront {

/// No call throws: after a failure, a rank goes on with its collective calls and writes nothing more.
class ArrayWriter {
public:
  /// The file must exist.
  ArrayWriter(const std::filesystem::path& path, const Domain& domain);
  ArrayWriter(const ArrayWriter&) = delete;
  ArrayWriter& operator=(const ArrayWriter&) = delete;
  ~ArrayWriter();

  /// As (planes, rows, columns) from the byte `start`. Collective.
  void write(const Planes& planes, std::uint64_t start);
  /// Forces this rank's writes to disk. Returns 0, or the errno value of its first failure.
  int finish();

private:
  /// On the rank that writes them, the whole width of this rank's rows from `first_j` on.
  [[nodiscard]] std::vector<double> gather(const Planes& planes, std::size_t plane, int first_j,
                                           int rows) const;
  void write_at(std::uint64_t offset, std::span<const double> values);

  const Domain& domain_;
  Ranks line_;              ///< The ranks whose cells are gathered, of which the first writes.
  std::vector<int> widths_; ///< Each one's columns.
  int file_ = -1;
  int error_ = 0;
};

} // namespace epifront
