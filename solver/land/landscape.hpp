// A case's grid on some ranks, with its maps read and its mask set.
#pragma once

#include "inputs/case.hpp"
#include "solver/land/dated_raster.hpp"

#include <cmath>

namespace epifront {

/// Of a map's values in the domain, over the times of the run.
struct MapFigures {
  double lowest = NAN;
  double highest = NAN;
  double mean = NAN;
};

struct Landscape {
  /// Collective; throws InputError where a map has no sound value for a cell of the domain.
  Landscape(const Case& problem, const Ranks& ranks);
  /// With no rasters and no mask yet.
  Landscape(const Grid& grid, const Ranks& ranks) : domain(grid, ranks) {}

  Domain domain;
  /// In the order of the case's. One that varies in time stands here as it is at the start.
  std::vector<Planes> rasters;
  std::vector<MapFigures> figures; ///< Likewise.
  std::vector<DatedRaster> dated;
  /// For regions that share out the domain: the part of each cell, row by row, that its counts have data for,
  /// or else the mesh's raster. Empty without such regions or maps.
  std::vector<double> land_shares;
  std::vector<std::string> warnings; ///< The same on every rank.
};

/// An uneven weight for each place, so that values which move change a weighted sum too.
double fingerprint_weight(double place);

/// The count in the domain, for a map whose resampling keeps the total.
double total_count(const MapFigures& figures, Resampling resampling, const Domain& domain);

} // namespace epifront
