// What the outputs see of a run at one time.
#pragma once

#include "meshes/domain.hpp"

#include <cmath>

namespace epifront {

/// One named quantity on this rank's cells. A frame's fields are 0 outside the mask.
struct Field {
  std::string name;
  const Planes* planes = nullptr;
  std::size_t plane = 0;

  [[nodiscard]] std::span<const double> row(int local_j) const { return planes->cells(plane, local_j); }
};

struct Frame {
  double t = 0;
  std::vector<Field> fields;
};

/// The share of the way from a value at or above `level` to one below it at which the level is crossed.
/// It is interpolated in log u, which is exact for an exponential.
inline double crossing_share(double above, double below, double level) {
  return below > 0 ? std::log(above / level) / std::log(above / below) : (above - level) / (above - below);
}

/// Over the whole domain. These are collective.
std::vector<double> means(const Domain& domain, std::span<const Field> fields);
std::vector<double> means(const Domain& domain, const Planes& planes);
std::pair<double, double> extremes(const Domain& domain, const Field& field);
/// The fields' values in cells given by their global indices, cell after cell.
std::vector<double> values_at(const Domain& domain, std::span<const Field> fields,
                              std::span<const std::array<int, 2>> cells);

} // namespace epifront
