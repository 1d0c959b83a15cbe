// The little of HDF5 that checkpoints use.
#pragma once

#include "meshes/domain.hpp"

#include <hdf5.h>

namespace epifront {

/// A failure makes `ok` false, and no call throws: after one, every rank must still make its collective
/// calls.
class Hdf5File {
public:
  enum class Mode : std::uint8_t { create, read, update };
  /// With several `ranks` the file is opened and closed by all of them together, through MPI-IO.
  Hdf5File(const std::filesystem::path& path, Mode mode, const Ranks& ranks = Ranks::self());
  Hdf5File(const Hdf5File&) = delete;
  Hdf5File& operator=(const Hdf5File&) = delete;
  ~Hdf5File() { close(); }

  [[nodiscard]] bool ok() const { return ok_; }
  /// Returns `ok`.
  bool close();

  /// For char, double and std::uint64_t.
  template <class Type>
  void write_list(const std::string& name, std::span<const Type> values);
  template <class Type>
  std::vector<Type> read_list(const std::string& name);

  /// Makes room for (planes, rows, columns) of the whole grid.
  void reserve_array(const std::string& name, const Grid& grid, std::size_t planes);
  /// Reads or writes this rank's cells, as the mode has it.
  void transfer(const std::string& name, const Domain& domain, Planes& planes);

private:
  class Handle;
  template <class Status>
  Status checked(Status status) {
    ok_ = ok_ && status >= 0;
    return status;
  }
  hid_t create(const std::string& name, hid_t type, std::span<const hsize_t> shape);

  Mode mode_;
  bool is_shared_;
  bool ok_ = true;
  hid_t file_ = -1;
};

} // namespace epifront
