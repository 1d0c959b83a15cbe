// Which pixels of a raster go into which cells of a grid, and with what weight.
#pragma once

#include "meshes/geodata/projections.hpp"
#include "meshes/geodata/raster_file.hpp"

namespace epifront {

/// For a group of cells that lie near each other, and the window of pixels under them.
struct CellWeights {
  struct Pixel {
    std::size_t place = 0; ///< In the window.
    double weight = 0;
  };

  Window window; ///< Round a whole turn of longitudes, its columns may lie past either end.
  std::vector<Pixel> pixels;
  std::vector<std::size_t> ends;   ///< Of each cell's pixels, which follow those of the cell before.
  std::vector<double> beyond_edge; ///< The part of each cell that is off the raster, in pixels.

  [[nodiscard]] std::span<const Pixel> of(std::size_t cell) const {
    return {pixels.data() + (cell == 0 ? 0 : ends[cell - 1]), pixels.data() + ends[cell]};
  }
};

/// A cell's weights depend on that cell alone, so every split over ranks gives the same values.
class WeightMaker {
public:
  WeightMaker(const PixelGrid& pixels, const Grid& grid, const std::optional<Georeference>& georeference);

  /// The columns in a whole turn of longitudes if the raster goes round the earth, and otherwise 0.
  [[nodiscard]] int columns_round() const { return columns_round_; }
  /// About how many pixels lie along a side of a cell.
  [[nodiscard]] double pixels_across_a_cell() const;

  /// For `nearest` and `bilinear`, the pixel under the cell's centre comes first. Otherwise a weight is the
  /// share of the pixel that lies in the cell. Neighbours share their corners, so those shares add up to 1.
  [[nodiscard]] CellWeights weights(std::span<const GlobalCell> cells, Resampling resampling) const;

private:
  /// From positions that are counted in cells.
  [[nodiscard]] std::vector<Point> in_pixels(std::vector<Point> places) const;
  [[nodiscard]] int pieces_of_a_side() const;
  [[nodiscard]] Window reach() const;
  [[nodiscard]] CellWeights at_centres(std::span<const GlobalCell> cells, Resampling resampling) const;
  [[nodiscard]] CellWeights by_area(std::span<const GlobalCell> cells) const;

  PixelGrid pixels_;
  Grid grid_;
  Placement placement_;
  GeoTransform to_pixels_{};
  double turn_ = 0;
  double middle_longitude_ = 0; ///< Of the grid, as the raster counts longitudes.
  int columns_round_ = 0;
};

} // namespace epifront
