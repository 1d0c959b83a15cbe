#include "studies/fit/search.hpp"

#include "studies/fit/distributions.hpp"

#include <Eigen/Eigenvalues>
#include <fmt/format.h>

namespace epifront {
namespace {

constexpr double upper_tail = 0.025;

/// The first that is as good as any, so that a ridge of equal optima gives the one nearest to the case's own
/// start.
std::size_t first_of_the_best(const std::vector<LocalModel>& optima, double tolerance) {
  const double least = std::ranges::min(optima, {}, &LocalModel::value).value;
  return std::ranges::find_if(optima,
                              [&](const LocalModel& each) { return each.value <= least + 10 * tolerance; }) -
         optima.begin();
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

void polish_best(std::vector<LocalModel>& optima, Workshop& workshop) {
  LocalModel& best = optima[first_of_the_best(optima, workshop.effort.rough_tolerance)];
  const Box& box = workshop.coordinates.box();
  if (best.expected_fall(box) < workshop.effort.tolerance) return;
  best = unpacked_model(workshop.crew.share_out({key_of("polish", best.point)}, 0, [&](std::size_t) {
    return packed(minimise(workshop.objective.function(), box, best.point, workshop.effort.tolerance));
  })[0]);
}

/// An unknown that cannot be 0, such as a seed, may range over many decades, and goes by its logarithm. One
/// that can, such as the strength of an effect, is linear on the scale of its error.
void rescale(std::vector<LocalModel>& optima, Workshop& workshop) {
  constexpr double hopeless_rise = 20;
  constexpr double decades_below = 1e-20;
  Coordinates& coordinates = workshop.coordinates;
  const LocalModel& best = optima[first_of_the_best(optima, workshop.effort.rough_tolerance)];
  const Vector values = coordinates.values(best.point);
  const Vector errors = coordinates.slopes(best.point).cwiseQuotient(best.curvature.diagonal().cwiseSqrt());
  const Vector knees = to_vector(workshop.crew.share_out({key_of("knees", best.point)}, 0, [&](std::size_t) {
    Numbers found(values.size());
    for (Eigen::Index k = 0; k < values.size(); ++k) {
      if (!coordinates.is_guessed(k) || !std::isfinite(errors[k])) continue;
      const Unknown& unknown = workshop.fit.unknowns[k];
      const Vector at_zero = coordinates.point_of(values - values[k] * Vector::Unit(values.size(), k));
      const bool shuns_zero = (unknown.lowest == 0 || unknown.highest == 0) &&
                              workshop.objective.score(at_zero).cost > best.value + hopeless_rise;
      found[k] = shuns_zero ? decades_below * std::abs(values[k]) : std::max(std::abs(values[k]), errors[k]);
    }
    return found;
  })[0]);
  const Coordinates earlier = coordinates;
  coordinates.set_knees(knees);
  workshop.predictor.forget();
  workshop.crew.begin_stage(key_of("with the knees", knees) + ": ");
  for (LocalModel& each : optima) {
    const Vector point = coordinates.point_of(earlier.values(each.point));
    const Vector stretch = coordinates.slopes(point).cwiseQuotient(earlier.slopes(each.point));
    each.point = point;
    if (std::isinf(each.value)) continue;
    each.gradient = each.gradient.cwiseProduct(stretch).eval();
    each.curvature = (stretch.asDiagonal() * each.curvature * stretch.asDiagonal()).eval();
  }
}

} // namespace

BestFit::BestFit(Workshop& workshop, std::vector<LocalModel> optima)
    : optima(std::move(optima)),
      best(this->optima[first_of_the_best(this->optima, workshop.effort.rough_tolerance)]) {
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
    has_effect.push_back(!found.col(1 + k).isZero(0));
    const bool is_flat = best.curvature(k, k) < least_information;
    is_idle.push_back(is_flat && std::pow(best.gradient[k], 2) < least_information);
    scales[k] = is_flat ? 0 : 1 / std::sqrt(best.curvature(k, k));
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

void settle_best(std::vector<LocalModel>& optima, Workshop& workshop) {
  constexpr int most_rounds = 4;
  constexpr double small_gain = 0.1; // With more, the scales were taken too far from the best point.
  const auto least = [&] { return std::ranges::min(optima, {}, &LocalModel::value).value; };
  double before = INFINITY;
  for (int round = 0; round < most_rounds && before - least() > small_gain; ++round) {
    before = least();
    rescale(optima, workshop);
    polish_best(optima, workshop);
  }
}

std::vector<LocalModel> search_from(const std::vector<Vector>& starts, Workshop& workshop) {
  constexpr double share_of_the_work = 0.3;
  std::vector<std::string> keys(starts.size());
  std::ranges::transform(starts, keys.begin(), [](const Vector& start) { return key_of("search", start); });
  const std::vector<Numbers> found = workshop.crew.share_out(keys, share_of_the_work, [&](std::size_t k) {
    return packed(minimise(workshop.objective.function(), workshop.coordinates.box(), starts[k],
                           workshop.effort.rough_tolerance));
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
