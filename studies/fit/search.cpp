#include "studies/fit/search.hpp"

#include "studies/fit/distributions.hpp"

#include <Eigen/Eigenvalues>
#include <fmt/format.h>

namespace epifront {
namespace {

constexpr double upper_tail = 0.025;

/// The first that is as good as any, so that a ridge of equal optima gives the one nearest to the case's own
/// start.
const LocalModel& first_of_the_best(const std::vector<LocalModel>& optima, double tolerance) {
  const double least = std::ranges::min(optima, {}, &LocalModel::value).value;
  return *std::ranges::find_if(optima,
                               [&](const LocalModel& each) { return each.value <= least + 10 * tolerance; });
}

/// With a known spread it is the quantile of chi-squared. An estimated one makes that too short for few rows.
/// This is exact for a linear model with normal errors.
double threshold_for(const Workshop& workshop, const Vector& degrees_of_freedom) {

  constexpr double fewest_degrees = 0.5;
  double threshold = chi_squared_quantile(1, 2 * upper_tail);
  for (std::size_t k = 0; k < workshop.fit.observations.size(); ++k) {
    if (!workshop.fit.observations[k].has_unknown_spread()) continue;
    const double degrees = std::max(degrees_of_freedom[k], fewest_degrees);
    const double t = student_quantile(degrees, upper_tail);
    threshold =
        std::max(threshold, static_cast<double>(workshop.data.tallies[k].used) * std::log1p(t * t / degrees));
  }
  return threshold;
}

} // namespace

BestFit::BestFit(Workshop& workshop, std::vector<LocalModel> optima)
    : optima(std::move(optima)), best(first_of_the_best(this->optima, workshop.effort.tolerance)) {
  constexpr double notable_share = 1e-3; // Of a unit vector's square.
  constexpr double least_information = 1e-14;
  const Eigen::Index n = best.point.size();
  const Matrix found =
      Parcel(workshop.crew.share_out(
                 {key_of("estimate", best.point)}, 0,
                 [&](std::size_t) {
                   return Parcel().add_matrix(workshop.objective.with_slopes(best.point)).numbers();
                 })[0])
          .take_matrix();
  values = found.col(0);
  score = workshop.likelihood.score(values);

  Vector scales(n);
  for (Eigen::Index k = 0; k < n; ++k) {
    is_idle.push_back(best.curvature(k, k) < least_information);
    scales[k] = is_idle.back() ? 0 : 1 / std::sqrt(best.curvature(k, k));
  }
  const Eigen::SelfAdjointEigenSolver<Matrix> modes(scales.asDiagonal() * best.curvature *
                                                    scales.asDiagonal());
  const Matrix& shapes = modes.eigenvectors();
  const double least = workshop.effort.null_eigenvalue;
  const Eigen::ArrayXd eigenvalues = modes.eigenvalues().array().max(least);
  const Matrix covariance = shapes * eigenvalues.inverse().matrix().asDiagonal() * shapes.transpose();
  const Vector deviations = covariance.diagonal().cwiseSqrt();
  correlations = covariance.cwiseQuotient(deviations * deviations.transpose());

  const Matrix null_space =
      shapes * (eigenvalues <= least).cast<double>().matrix().asDiagonal() * shapes.transpose();
  stand_ins.resize(n);
  for (Eigen::Index k = 0; k < n; ++k)
    for (Eigen::Index other = 0; other < n; ++other)
      if (other != k && std::abs(null_space(k, other)) > notable_share) stand_ins[k].push_back(other);

  const Matrix weighted =
      score.weights.cwiseSqrt().asDiagonal() * found.rightCols(n) * scales.asDiagonal() * shapes;
  const Vector inverses = (eigenvalues > least).select(eigenvalues.inverse(), 0);
  const Vector leverages = weighted.cwiseAbs2() * inverses;
  degrees_of_freedom.resize(std::ssize(workshop.fit.observations));
  for (Eigen::Index k = 0; k < degrees_of_freedom.size(); ++k) {
    const auto [first, count] = workshop.likelihood.rows_of(k);
    degrees_of_freedom[k] = static_cast<double>(count) - leverages.segment(first, count).sum();
  }
  threshold = threshold_for(workshop, degrees_of_freedom);
}

std::vector<LocalModel> search_from(const std::vector<Vector>& starts, Workshop& workshop) {
  constexpr double share_of_the_work = 0.3;
  std::vector<std::string> keys(starts.size());
  std::ranges::transform(starts, keys.begin(), [](const Vector& start) { return key_of("search", start); });
  const std::vector<Numbers> found = workshop.crew.share_out(keys, share_of_the_work, [&](std::size_t k) {
    return packed(minimise(workshop.objective.function(), workshop.coordinates.box(), starts[k],
                           workshop.effort.tolerance));
  });
  std::vector<LocalModel> optima(found.size());
  std::ranges::transform(found, optima.begin(), unpacked_model);
  if (std::ranges::any_of(optima, [](const LocalModel& each) { return std::isfinite(each.value); }))
    return optima;
  std::string cause = "the model's values for the observations are not finite";
  try {
    workshop.predictor.with_slopes(starts[0], workshop.stops);
  } catch (const RunError& error) {
    cause = error.cause();
  }
  throw RunError(fmt::format("no start of the fit could be run. From the case's own, {}. Give the parameters "
                             "a 'start', or try more --starts",
                             cause));
}

} // namespace epifront
