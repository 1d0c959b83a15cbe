// Values on one rank's cells.
#pragma once

#include <cstddef>
#include <memory>
#include <span>

namespace epifront {

/// Several quantities on the same cells, stored row by row so that one row of all of them is contiguous.
/// Rows are aligned and padded for SIMD, and have room for ghost cells at both ends. They start as zeros.
class Planes {
public:
  Planes() = default;
  Planes(std::size_t count, int columns, int rows, int ghost_rows = 0);

  [[nodiscard]] std::size_t count() const { return count_; }
  [[nodiscard]] int columns() const { return columns_; }
  [[nodiscard]] int rows() const { return rows_; }
  /// From a cell to the one above it.
  [[nodiscard]] std::ptrdiff_t row_stride() const { return pitch_ * static_cast<std::ptrdiff_t>(count_); }

  double* row(std::size_t plane, int local_j) { return origin_ + offset(plane, local_j); }
  [[nodiscard]] const double* row(std::size_t plane, int local_j) const {
    return origin_ + offset(plane, local_j);
  }
  /// The row without its padding, whose content is arbitrary.
  std::span<double> cells(std::size_t plane, int local_j) {
    return {row(plane, local_j), static_cast<std::size_t>(columns_)};
  }
  [[nodiscard]] std::span<const double> cells(std::size_t plane, int local_j) const {
    return {row(plane, local_j), static_cast<std::size_t>(columns_)};
  }

private:
  struct Release {
    std::size_t bytes;
    void operator()(double* memory) const;
  };

  [[nodiscard]] std::ptrdiff_t offset(std::size_t plane, int local_j) const {
    return local_j * row_stride() + static_cast<std::ptrdiff_t>(plane) * pitch_;
  }

  std::size_t count_ = 0;
  int columns_ = 0;
  int rows_ = 0;
  std::ptrdiff_t pitch_ = 0;
  std::unique_ptr<double, Release> memory_{nullptr, Release{0}};
  double* origin_ = nullptr;
};

/// For planes of the same shape. Ghost cells are left out.
void copy_cells(const Planes& from, Planes& to);

} // namespace epifront
