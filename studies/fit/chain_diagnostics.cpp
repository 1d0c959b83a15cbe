#include "studies/fit/chain_diagnostics.hpp"

#include <algorithm>

namespace epifront {

Mixing mixing_of(const Matrix& draws) {
  constexpr Eigen::Index longest_lag = 2000;
  const Eigen::Index n = draws.rows() / 2;
  if (n < 2) return {};
  Matrix halves(n, 2 * draws.cols());
  halves << draws.topRows(n), draws.bottomRows(n);
  const auto length = static_cast<double>(n);
  const auto chains = static_cast<double>(halves.cols());
  const Eigen::RowVectorXd means = halves.colwise().mean();
  const double within = (halves.rowwise() - means).squaredNorm() / (chains * (length - 1));
  const double overall =
      within * (length - 1) / length + (means.array() - means.mean()).square().sum() / (chains - 1);
  const auto correlation = [&](Eigen::Index lag) {
    return 1 - (halves.topRows(n - lag) - halves.bottomRows(n - lag)).cwiseAbs2().mean() / (2 * overall);
  };
  double memory = -1; // Pairs of lags are summed while they are positive, after Geyer.
  for (Eigen::Index lag = 0; lag + 1 < std::min(n, longest_lag); lag += 2) {
    const double pair = correlation(lag) + correlation(lag + 1);
    if (!(pair > 0)) break;
    memory += 2 * pair;
  }
  return {std::sqrt(overall / within), overall > 0 ? chains * length / std::max(memory, 1.0) : 0};
}

std::vector<double> quantiles(std::vector<double> values, std::initializer_list<double> shares) {
  std::erase_if(values, [](double value) { return std::isnan(value); });
  std::ranges::sort(values);
  std::vector<double> found;
  for (const double share : shares) {
    const double place = share * (static_cast<double>(values.size()) - 1);
    found.push_back(values.empty() ? NAN
                                   : std::lerp(values[static_cast<std::size_t>(place)],
                                               values[static_cast<std::size_t>(std::ceil(place))],
                                               place - std::floor(place)));
  }
  return found;
}

} // namespace epifront
