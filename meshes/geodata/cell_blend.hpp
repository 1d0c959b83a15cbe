// One cell's value from the pixels or features that lie in it.
#pragma once

#include "meshes/geodata/raster.hpp"

namespace epifront {

class CellBlend {
public:
  explicit CellBlend(Resampling resampling) : resampling_(resampling) {}

  void clear() { parts_.clear(); }
  /// For `sum` and `density` the weight is the share of the value that falls in the cell.
  void add(double value, double weight) { parts_.emplace_back(value, weight); }
  [[nodiscard]] bool is_empty() const { return parts_.empty(); }
  /// Whether its values differ.
  [[nodiscard]] bool is_mixed() const;
  /// NaN if it is empty. Of classes that tie, the lowest wins.
  double value(double cell_area);

private:
  [[nodiscard]] double mean() const;
  double commonest();

  Resampling resampling_;
  std::vector<std::pair<double, double>> parts_;
};

} // namespace epifront
