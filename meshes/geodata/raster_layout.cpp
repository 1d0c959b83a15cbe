// Where a raster lies on a grid.
#include "meshes/geodata/projections.hpp"
#include "meshes/geodata/raster_file.hpp"

#include <cmath>

namespace epifront {

/// The bounding box of the raster's outline, and cells as near its pixels as that allows.
MapLayout inspect_raster(const RasterSource& source) {
  constexpr int pieces_of_an_edge = 16;
  constexpr double too_many_cells = 2e9; // An int must hold the count.
  const PixelGrid pixels = open_raster(source)->pixels;
  MapLayout layout =
      layout_about(pixels.wkt, pixels.position(pixels.columns / 2.0, pixels.rows / 2.0), source);
  const Placement placement(pixels.wkt, layout.georeference);
  const auto at = [&](double across, double down) {
    return placement.in_mesh(pixels.position(across * pixels.columns, down * pixels.rows));
  };
  std::vector<Point> outline;
  for (int k = 0; k <= pieces_of_an_edge; ++k) {
    const double share = static_cast<double>(k) / pieces_of_an_edge;
    outline.insert(outline.end(), {at(share, 0), at(share, 1), at(0, share), at(1, share)});
  }
  layout.grid = bounds_of(outline);
  const auto distance = [](Point a, Point b) { return std::hypot(a[0] - b[0], a[1] - b[1]); };
  const bool is_turned = layout.is_reprojected || pixels.transform[2] != 0 || pixels.transform[4] != 0;
  const double pixel = std::sqrt(distance(at(0, 0.5), at(1, 0.5)) / pixels.columns *
                                 distance(at(0.5, 0), at(0.5, 1)) / pixels.rows);
  for (int axis = 0; axis < 2; ++axis) {
    Axis& each = layout.grid.axes[axis];
    const double count = std::round((each.high - each.low) / pixel);
    each.cells = !is_turned                             ? (axis == 0 ? pixels.columns : pixels.rows)
                 : count >= 1 && count < too_many_cells ? static_cast<int>(count)
                                                        : 1;
  }
  return layout;
}

} // namespace epifront
