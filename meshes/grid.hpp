// A uniform grid of cells in 0, 1 or 2 dimensions.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>

namespace epifront {

/// An axis that the grid does not have holds one cell.
struct Axis {
  double low = 0;
  double high = 1;
  int cells = 1;
  bool periodic = false;

  [[nodiscard]] double spacing() const { return (high - low) / cells; }
  [[nodiscard]] double centre(int global_index) const { return low + (global_index + 0.5) * spacing(); }
  /// The global index of the nearest cell.
  [[nodiscard]] int cell_at(double position) const {
    return static_cast<int>(std::clamp((position - low) / spacing(), 0.0, cells - 1.0));
  }
  /// The cell whose centre is at or before a position, and the share of the way to the next centre.
  [[nodiscard]] std::pair<int, double> cells_around(double position) const {
    const double place = std::clamp((position - low) / spacing() - 0.5, 0.0, cells - 1.0);
    return {static_cast<int>(place), place - static_cast<int>(place)};
  }
  [[nodiscard]] bool contains(double position) const { return position >= low && position <= high; }
};

/// The global indices of a cell.
using GlobalCell = std::array<int, 2>;

struct Grid {
  int dimension = 0;
  std::array<Axis, 2> axes;

  [[nodiscard]] std::int64_t cell_count() const { return std::int64_t{axes[0].cells} * axes[1].cells; }
  /// A cell's area, or its length on a line.
  [[nodiscard]] double cell_size() const { return axes[0].spacing() * axes[1].spacing(); }
};

// The sides of a grid or of a cell are numbered from 0: low x, high x, low y, high y.

/// The axis that crosses a side.
constexpr int axis_of_side(int side) {
  return side / 2;
}

constexpr bool is_low_side(int side) {
  return side % 2 == 0;
}

/// The sign, along its axis, of the way in through a side.
constexpr int inward_sign(int side) {
  return is_low_side(side) ? 1 : -1;
}

/// A cell's neighbours as far as this reach into its fluxes.
constexpr int ghost_width = 2;

} // namespace epifront
