#include "analysis/sampling.hpp"

#include <algorithm>
#include <numeric>
#include <random>

namespace epifront {
namespace {

/// Values that are equal but for round-off share the mean of their ranks.
Vector ranks_of(const Vector& values) {
  constexpr double round_off = 1e-12;
  Indices order(values.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::sort(order, {}, [&](std::size_t k) { return values[k]; });
  Vector ranks(values.size());
  for (std::size_t first = 0, end = 0; first < order.size(); first = end) {
    while (end < order.size() &&
           values[order[end]] - values[order[first]] <= round_off * std::abs(values[order[first]]))
      ++end;
    for (std::size_t k = first; k < end; ++k)
      ranks[order[k]] = static_cast<double>(first + end) / 2;
  }
  return ranks;
}

} // namespace

Matrix latin_hypercube(std::size_t samples, std::size_t dimensions, std::uint64_t seed) {
  // The standard fixes this generator's output, but not that of its distributions or of std::shuffle.
  std::mt19937_64 random(seed);
  Matrix points(samples, dimensions);
  for (std::size_t d = 0; d < dimensions; ++d) {
    for (std::size_t k = 0; k < samples; ++k) {
      points(k, d) = (static_cast<double>(k) + unit_number(random())) / static_cast<double>(samples);
      std::swap(points(k, d), points(random() % (k + 1), d));
    }
  }
  return points;
}

Vector partial_rank_correlations(const Matrix& inputs, const Vector& output) {
  constexpr double least_unexplained = 1e-6; // In ranks.
  Indices rows;
  for (Eigen::Index k = 0; k < output.size(); ++k)
    if (std::isfinite(output[k])) rows.push_back(k);
  const Eigen::Index count = inputs.cols();
  Vector correlations = Vector::Constant(count, NAN);
  if (std::ssize(rows) < count + 3) return correlations;
  Matrix ranks(rows.size(), count);
  for (Eigen::Index p = 0; p < count; ++p)
    ranks.col(p) = ranks_of(part(Vector(inputs.col(p)), rows));
  Matrix pair(rows.size(), 2);
  pair.col(1) = ranks_of(part(output, rows));
  for (Eigen::Index p = 0; p < count; ++p) {
    pair.col(0) = ranks.col(p);
    Matrix others = ranks;
    others.col(p).setOnes();
    const Matrix unexplained = pair - others * least_squares(others, pair).solution;
    if (unexplained.colwise().norm().minCoeff() > least_unexplained)
      correlations[p] = unexplained.col(0).normalized().dot(unexplained.col(1).normalized());
  }
  return correlations;
}

} // namespace epifront
