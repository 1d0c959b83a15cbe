#include "postprocess/probes.hpp"

namespace epifront {

std::vector<double> interpolate(const Domain& domain, std::span<const Field> fields,
                                std::span<const std::array<double, 2>> points) {
  std::vector<double> sums; // For each point and field: the weighted values, then the weights.
  for (const std::array<double, 2>& point : points) {
    const auto& [x, y] = domain.grid().axes;
    const auto [first_i, share_x] = x.cells_around(point[0]);
    const auto [first_j, share_y] = y.cells_around(point[1]);
    for (const Field& field : fields) {
      std::array<double, 2> sum{};
      for (int corner = 0; corner < 4; ++corner) {
        const int global_i = first_i + corner % 2;
        const int global_j = first_j + corner / 2;
        const double weight =
            (corner % 2 == 0 ? 1 - share_x : share_x) * (corner / 2 == 0 ? 1 - share_y : share_y);
        const int i = global_i - domain.extent(0).first;
        const int j = global_j - domain.extent(1).first;
        if (weight == 0 || !domain.extent(0).holds(global_i) || !domain.extent(1).holds(global_j) ||
            !domain.is_active(i, j))
          continue;
        if (const double value = field.row(j)[i];
            !std::isnan(value) || (global_i == x.cell_at(point[0]) && global_j == y.cell_at(point[1])))
          sum = {sum[0] + weight * value, sum[1] + weight};
      }
      sums.insert(sums.end(), sum.begin(), sum.end());
    }
  }
  domain.ranks().sum(sums);
  std::vector<double> values(sums.size() / 2);
  for (std::size_t k = 0; k < values.size(); ++k)
    values[k] = sums[2 * k] / sums[2 * k + 1];
  return values;
}

bool is_active_at(const Domain& domain, const std::array<double, 2>& point) {
  if (!domain.has_mask()) return true;
  const Field mask{"", &domain.mask(), 0};
  const std::array cell{domain.grid().axes[0].cell_at(point[0]), domain.grid().axes[1].cell_at(point[1])};
  return values_at(domain, {&mask, 1}, {&cell, 1})[0] != 0;
}

} // namespace epifront
