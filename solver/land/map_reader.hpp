// Reads a case's maps onto a landscape, and lets nothing doubtful pass in silence.
#pragma once

#include "solver/land/landscape.hpp"

namespace epifront {

/// Lists of cells and their values go row by row over this rank's part. Collective throughout; throws
/// InputError.
class MapReader {
public:
  MapReader(const Case& problem, Landscape& landscape);

  /// The cells that the mesh's own raster or borders leave in the domain.
  std::vector<bool> footprint();
  /// Reads the k-th map before the mask is set. It may have nodata.
  void read_for_mask(std::size_t k, const std::vector<bool>& is_inside);
  /// Reads it once the mask is set, or checks it if it has been read.
  void read(std::size_t k, const std::vector<bool>& is_inside);
  /// See Landscape::land_shares.
  [[nodiscard]] std::vector<double> land_shares() const;

private:
  enum class Nodata : std::uint8_t { allowed, refused };

  [[nodiscard]] std::shared_ptr<Resampler> resampler_for(const RasterSource& source) const;
  std::vector<double> steady_raster(const RasterSource& source, const std::vector<bool>& matters,
                                    PixelFindings& findings) const;
  std::vector<double> steady_values(std::size_t k, const std::vector<bool>& matters);
  void read_dated(std::size_t k, const std::vector<bool>& is_inside);

  void share(PixelFindings& findings) const;
  void judge_pixels(const RasterSource& source, PixelFindings& findings);
  void judge_entry(std::size_t k, const PixelFindings& findings);
  void require_values(std::size_t k, const std::vector<double>& values, const std::vector<bool>& is_inside,
                      Nodata nodata, const std::string& when = "") const;
  void warn(const MapSource& source, const std::string& cause);

  const Case& problem_;
  Landscape& landscape_;
  const Domain& domain_;
  std::vector<PixelFindings> findings_;                ///< Of each map, at the time that was read last.
  std::map<std::size_t, std::vector<double>> of_mask_; ///< The values of those that the mask uses.
};

/// One plane of this rank's cells.
Planes planes_of(const Domain& domain, const std::vector<double>& values);

} // namespace epifront
