// How much of each square of a lattice lies inside a polygon, exactly.
#pragma once

#include "meshes/geodata/georeference.hpp"

#include <span>
#include <vector>

namespace epifront {

/// A block of pixels or cells. Square (i, j) reaches from i to i + 1, and from j to j + 1.
struct Window {
  int first_column = 0;
  int first_row = 0;
  int columns = 0;
  int rows = 0;

  [[nodiscard]] std::size_t size() const { return static_cast<std::size_t>(columns) * rows; }
  /// Those of its squares that the box of these points touches.
  [[nodiscard]] Window around(std::span<const Point> points) const;
};

/// Positive if the ring runs anticlockwise. Its last point joins its first.
double signed_area(std::span<const Point> ring);

/// By Green's theorem, the area is a sum over edges. Each piece of an edge adds its height to all the squares
/// on its right, and a part of that to its own.
class Coverage {
public:
  /// Starts again, on another window.
  void reset(const Window& window);
  /// Adds the ring's signed area, so a hole runs clockwise. It may reach outside the window.
  void add_ring(std::span<const Point> ring);
  /// The areas row by row. Call it once after each `reset`.
  std::span<const double> areas();

private:
  void add_edge(Point from, Point to);
  void add_in_row(int row, double left, double right, double height);

  Window window_;
  std::vector<double> changes_; ///< Of the area from each square to the next in its row.
};

} // namespace epifront
