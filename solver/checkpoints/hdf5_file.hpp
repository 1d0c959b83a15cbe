// The little of HDF5 that checkpoints use. Each rank that opens a file does so by itself.
#pragma once

#include "meshes/domain.hpp"

#include <hdf5.h>

namespace epifront {

/// A failure makes `ok` false, and no call throws: after one, every rank must still make its collective
/// calls.
class Hdf5File {
public:
  enum class Mode : std::uint8_t { create, read };
  Hdf5File(const std::filesystem::path& path, Mode mode);
  Hdf5File(const Hdf5File&) = delete;
  Hdf5File& operator=(const Hdf5File&) = delete;
  ~Hdf5File() { close(); }

  [[nodiscard]] bool ok() const { return ok_; }
  /// The errno value of the first failure, or 0 if HDF5 itself refused what it read.
  [[nodiscard]] int system_error() const { return system_error_; }
  /// Returns `ok`.
  bool close();

  /// For char, double and std::uint64_t.
  template <class Type>
  void write_list(const std::string& name, std::span<const Type> values);
  template <class Type>
  std::vector<Type> read_list(const std::string& name);

  /// Makes room for (planes, rows, columns) of the whole grid, in one stretch of the file, and returns the
  /// byte at which that starts.
  std::uint64_t reserve_array(const std::string& name, const Grid& grid, std::size_t planes);
  /// This rank's cells.
  void read_array(const std::string& name, const Domain& domain, Planes& planes);

private:
  class Handle;
  /// errno is cleared after each call that succeeds, so that what it holds at a failure belongs to that one.
  template <class Status>
  Status checked(Status status) {
    if (ok_ && status < 0) system_error_ = errno;
    ok_ = ok_ && status >= 0;
    errno = 0;
    return status;
  }
  hid_t create(const std::string& name, hid_t type, std::span<const hsize_t> shape);

  bool ok_ = true;
  int system_error_ = 0;
  hid_t file_ = -1;
};

} // namespace epifront
