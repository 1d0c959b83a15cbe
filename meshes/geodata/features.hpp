// Borders and points, through GDAL: GeoJSON, shapefiles and GeoPackages on a local disk.
#pragma once

#include "meshes/geodata/raster.hpp"

namespace epifront {

class Domain;

struct VectorSource : MapSource {
  Value layer = {};
  Value rows = {};                  ///< Values for some columns, which choose the features.
  Value field = {};                 ///< The column of values.
  Value label = {};                 ///< The column of names.
  std::optional<char> decimal = {}; ///< Of numbers that are stored as text.
  double buffer = 0;                ///< In the grid's unit.
};

/// In a grid's coordinates, and cut off somewhere beyond the grid.
struct Figure {
  std::vector<std::vector<Point>> rings; ///< Outlines run anticlockwise, and holes clockwise.
  std::vector<Point> points;
};

struct Feature {
  Figure figure;
  std::string label;
  double value = 1; ///< In the column of values, if there is one. NaN where it is missing.
  double size = 0;  ///< The area of the whole feature, or else the number of its points.
};

struct Features {
  VectorSource source;
  bool has_values = false;
  std::size_t count = 0;              ///< Of those that the rows chose.
  std::vector<Feature> features = {}; ///< Those of them that come near the grid.
  Figure outline = {};                ///< Of all of these together.
  std::string label_column = {};
  std::string distinct_column = {};       ///< One of text that is different for every feature, if any is.
  std::vector<std::string> warnings = {}; ///< Each a cause, without a place.
};

// These throw InputError, on the calling rank alone.

MapLayout inspect_vector(const VectorSource& source);
/// Whether the file or its entry gives a coordinate system.
bool has_coordinate_system(const VectorSource& source);
Features read_features(const VectorSource& source, const Grid& grid,
                       const std::optional<Georeference>& georeference);

/// The figure that some features have together.
Figure union_of(const std::vector<const Feature*>& features);

struct CellShare {
  int local_i = 0;
  int local_j = 0;
  double share = 0; ///< Of the cell's area, or the number of points in it.
};
/// This rank's cells that the figure reaches, each once.
std::vector<CellShare> cell_shares(const Figure& figure, const Domain& domain);

/// For this rank's cells, row by row. A point covers its cell.
std::vector<double> covered_shares(const Figure& figure, const Domain& domain);

/// Likewise: the share that the features cover, or else their values. A cell without
/// a value is NaN.
std::vector<double> rasterise(const Features& features, const Domain& domain);

} // namespace epifront
