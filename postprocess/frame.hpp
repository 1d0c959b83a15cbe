// What the outputs see of a run at one time.
#pragma once

#include "meshes/domain.hpp"

namespace epifront {

/// One named quantity on this rank's cells.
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

/// Over the whole grid. These are collective.
std::vector<double> means(const Domain& domain, std::span<const Field> fields);
std::pair<double, double> extremes(const Domain& domain, const Field& field);
/// The fields' values in cells given by their global indices, cell after cell.
std::vector<double> values_at(const Domain& domain, std::span<const Field> fields,
                              std::span<const std::array<int, 2>> cells);

} // namespace epifront
