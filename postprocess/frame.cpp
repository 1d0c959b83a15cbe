#include "postprocess/frame.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace epifront {

std::vector<double> means(const Domain& domain, std::span<const Field> fields) {
  std::vector<double> sums;
  for (const Field& field : fields) {
    // Short sums into a longer type keep the round-off far below any loss of mass worth seeing.
    constexpr std::size_t run = 128;
    long double sum = 0;
    for (int j = 0; j < domain.rows(); ++j) {
      const std::span<const double> row = field.row(j);
      for (std::size_t i = 0; i < row.size(); i += run)
        sum += std::reduce(row.data() + i, row.data() + std::min(i + run, row.size()));
    }
    sums.push_back(static_cast<double>(sum / domain.active_cells()));
  }
  domain.ranks().sum(sums);
  return sums;
}

std::vector<double> means(const Domain& domain, const Planes& planes) {
  std::vector<Field> fields;
  while (fields.size() < planes.count())
    fields.push_back({"", &planes, fields.size()});
  return means(domain, fields);
}

std::pair<double, double> extremes(const Domain& domain, const Field& field) {
  double lowest = INFINITY;
  double highest = -INFINITY;
  for (int j = 0; j < domain.rows(); ++j) {
    const std::span<const double> row = field.row(j);
    for (int i = 0; i < std::ssize(row); ++i) {
      if (!domain.is_active(i, j)) continue;
      lowest = std::min(lowest, row[i]);
      highest = std::max(highest, row[i]);
    }
  }
  std::array largest{-lowest, highest};
  domain.ranks().max(largest);
  return {-largest[0], largest[1]};
}

std::vector<double> values_at(const Domain& domain, std::span<const Field> fields,
                              std::span<const std::array<int, 2>> cells) {
  std::vector<double> values;
  for (const auto [i, j] : cells) {
    const bool is_here = domain.extent(0).holds(i) && domain.extent(1).holds(j);
    for (const Field& field : fields)
      values.push_back(is_here ? field.row(j - domain.extent(1).first)[i - domain.extent(0).first] : 0);
  }
  domain.ranks().sum(values);
  return values;
}

} // namespace epifront
