#include "studies/fit/likelihood.hpp"

#include <boost/math/tools/minima.hpp>
#include <boost/random/gamma_distribution.hpp>
#include <boost/random/normal_distribution.hpp>
#include <boost/random/poisson_distribution.hpp>
#include <numbers>

namespace epifront {
namespace {

using Errors = Observation::Errors;

/// A mean below this counts as this. Its square is still a number.
constexpr double least_mean = 1e-140;

/// Without the term in the factorials.
double negative_binomial_cost(const Vector& counts, const Vector& means, double spread) {
  const double size = 1 / (spread * spread);
  double cost = static_cast<double>(counts.size()) * std::lgamma(size);
  for (Eigen::Index i = 0; i < counts.size(); ++i)
    cost += size * std::log1p(means[i] / size) + counts[i] * std::log1p(size / means[i]) -
            std::lgamma(counts[i] + size);
  return cost;
}

double likeliest_spread(const Vector& counts, const Vector& means) {
  constexpr int bits = 22;
  const auto [lowest, highest] = Likelihood::negative_binomial_spreads;
  const auto cost = [&](double log_spread) {
    return negative_binomial_cost(counts, means, std::exp(log_spread));
  };
  return std::exp(
      boost::math::tools::brent_find_minima(cost, std::log(lowest), std::log(highest), bits).first);
}

} // namespace

Likelihood::Likelihood(const Case& problem, const FitData& data, double accuracy)
    : problem_(problem), observations_(problem.fit->observations), accuracy_(accuracy),
      data_(data.records.size()) {
  std::ranges::transform(data.records, data_.begin(), &Record::value);
  log_factorials_ = data_.unaryExpr([](double count) { return std::lgamma(1 + std::max(count, 0.0)); });
  Eigen::Index first = 0;
  for (const FitData::Tally& tally : data.tallies)
    first += rows_.emplace_back(first, tally.used).second;
}

double Likelihood::origin(std::size_t observation) const {
  return observations_[observation].kind == Observation::Kind::arrival ? problem_.start : 0;
}

void Likelihood::add_gaussian(std::size_t observation, const Vector& values, Score& score) const {
  const auto [first, count] = rows_[observation];
  const bool is_log = observations_[observation].errors == Errors::lognormal;
  const Eigen::ArrayXd data = data_.segment(first, count).array() - origin(observation);
  const Eigen::ArrayXd means = values.segment(first, count).array() - origin(observation);
  const Eigen::ArrayXd gaps = is_log ? (means.max(least_mean) / data).log().eval() : means - data;
  const Eigen::ArrayXd stretch =
      is_log ? (means > least_mean).select(means.inverse(), 0).eval() : Eigen::ArrayXd::Ones(count);
  const double least = std::max(accuracy_ * (is_log ? 1 : std::sqrt(data.square().mean())), least_mean);
  double& spread = score.spreads[observation];
  if (std::isnan(spread)) spread = std::max(std::sqrt(gaps.square().mean()), least);
  score.cost += (gaps / spread).square().sum() / 2 +
                static_cast<double>(count) * std::log(spread * std::sqrt(2 * std::numbers::pi));
  if (is_log) score.cost += data.log().sum();
  score.slopes.segment(first, count) = gaps / spread * stretch / spread;
  score.weights.segment(first, count) = (stretch / spread).square();
}

void Likelihood::add_counts(std::size_t observation, const Vector& values, Score& score) const {
  const auto [first, count] = rows_[observation];
  const Eigen::ArrayXd counts = data_.segment(first, count);
  const Eigen::ArrayXd means = values.segment(first, count).array().max(least_mean);
  double& spread = score.spreads[observation];
  if (observations_[observation].errors == Errors::poisson) spread = 0;
  if (std::isnan(spread)) spread = likeliest_spread(counts, means);
  score.cost +=
      log_factorials_.segment(first, count).sum() +
      (spread == 0 ? (means - counts * means.log()).sum() : negative_binomial_cost(counts, means, spread));
  const Eigen::ArrayXd weights =
      (means > least_mean).select((means + (spread * means).square()).inverse(), 0);
  score.slopes.segment(first, count) =
      (counts == 0 && means <= least_mean).select(1, (means - counts) * weights);
  score.weights.segment(first, count) = weights;
}

Score Likelihood::score(const Vector& values, const Vector& spreads) const {
  Score score{.cost = 0,
              .spreads = spreads.size() > 0 ? spreads : Vector::Constant(std::ssize(observations_), NAN),
              .slopes = Vector(values.size()),
              .weights = Vector(values.size())};
  for (std::size_t k = 0; k < observations_.size(); ++k) {
    score.spreads[k] = observations_[k].sigma.value_or(score.spreads[k]);
    if (observations_[k].counts())
      add_counts(k, values, score);
    else
      add_gaussian(k, values, score);
  }
  if (!values.allFinite() || std::isnan(score.cost)) score.cost = INFINITY;
  return score;
}

Vector Likelihood::residuals(const Vector& values, const Score& score) const {
  return Vector::NullaryExpr(values.size(), [&](Eigen::Index i) {
    return score.weights[i] > 0 ? -score.slopes[i] / std::sqrt(score.weights[i]) : data_[i] == 0 ? 0 : NAN;
  });
}

double Likelihood::draw(std::size_t observation, double value, double spread, std::mt19937_64& random) const {
  constexpr double most_counted = 1e15;
  if (!observations_[observation].counts()) {
    const double error = spread * boost::random::normal_distribution<>()(random);
    return observations_[observation].errors == Errors::normal
               ? value + error
               : origin(observation) + (value - origin(observation)) * std::exp(error);
  }
  if (spread > 0)
    value *= boost::random::gamma_distribution<>(1 / (spread * spread), spread * spread)(random);
  if (!(value > 0 && value < most_counted)) return std::max(value, 0.0);
  return static_cast<double>(boost::random::poisson_distribution<std::int64_t>(value)(random));
}

} // namespace epifront
