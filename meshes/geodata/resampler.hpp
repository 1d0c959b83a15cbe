// A raster's values in some cells of a grid.
#pragma once

#include "meshes/geodata/raster.hpp"

namespace epifront {

class Domain;
class Planes;

/// What a reading met under the cells that matter.
struct PixelFindings {
  CodeWatch codes;
  bool reaches_any = false;
  bool has_data = false;
  bool mixes_values = false;         ///< Whether any cell took unlike values.
  std::vector<std::string> warnings; ///< GDAL's, each a cause without a place.
};

/// It reads only the pixels under its cells, a block at a time. For a raster with several times it keeps the
/// weights, so that a further time costs little. Its functions throw InputError, on the calling rank alone.
class Resampler {
public:
  Resampler(const RasterSource& source, const Grid& grid, const std::optional<Georeference>& georeference,
            std::vector<GlobalCell> cells);
  Resampler(Resampler&&) noexcept;
  ~Resampler();

  /// The same raster in other cells.
  [[nodiscard]] Resampler for_cells(std::vector<GlobalCell> cells) const;

  /// A value for each cell. One without data is NaN, and one that the raster does not reach is infinite.
  /// `matters` has an entry for each cell, and chooses those that go into `findings`.
  std::vector<double> read(std::size_t slice, const std::vector<bool>& matters, PixelFindings& findings);
  std::vector<double> read(std::size_t slice);
  /// The share of each cell that has data at the first time, for resampling by areas.
  std::vector<double> shares_with_data();

private:
  class Parts;
  std::unique_ptr<Parts> parts_;
};

/// This rank's cells, as the release that wrote format 1 read them: by GDAL's warper, with `fill` applied
/// afterwards. A run that it began goes on with those values.
Planes resample_as_formerly(const RasterSource& source, const Domain& domain,
                            const std::optional<Georeference>& georeference);

} // namespace epifront
