// Minus the log-likelihood, as a function of the coordinates. A run that fails makes it infinite.
#pragma once

#include "studies/fit/crew.hpp"
#include "studies/fit/likelihood.hpp"
#include "studies/fit/predictor.hpp"

namespace epifront {

/// How closely a fit works. Runs on a mesh are slow, and only accurate to about their tolerance.
struct FitEffort {
  std::size_t starts;
  double rough_tolerance;   ///< On the cost at the end of each search.
  double tolerance;         ///< On the cost at the estimate.
  double profile_tolerance; ///< On the cost along a profile.
  double last_profile_step; ///< In standard errors: from this near, the end of an interval is extrapolated.
  int profile_points;       ///< At least, on each side.
  double least_gain;        ///< In the cost, for one point to count as better than another.
  double null_eigenvalue;   ///< Of the information with a diagonal of 1, below which the data say nothing.
  int moves_per_draw;
  std::size_t band_draws;

  static FitEffort for_dimension(int dimension);
};

/// Its functions are collective over the crew's team.
class Objective {
public:
  /// The arguments must outlive it.
  Objective(Predictor& predictor, const Stops& stops, const Likelihood& likelihood, Crew& crew)
      : predictor_(predictor), stops_(stops), likelihood_(likelihood), crew_(crew) {}

  /// As Likelihood::score.
  Score score(const Vector& point, const Vector& spreads = {});
  /// Its curvature is the Fisher information, so that Newton's method on it is Gauss and Newton's.
  LocalModel model(const Vector& point);
  SmoothFunction function();

  /// As Predictor::with_slopes. Empty where the run fails.
  Matrix with_slopes(const Vector& point);
  /// Likewise, for other readings. `name` tells them apart in the journal.
  Matrix values(const Vector& point, const Stops& stops, const std::string& name);

private:
  Matrix unless_failed(const std::string& name, const Vector& point, const std::function<Matrix()>& run);

  Predictor& predictor_;
  const Stops& stops_;
  const Likelihood& likelihood_;
  Crew& crew_;
};

Numbers packed(const LocalModel& model);
LocalModel unpacked_model(Numbers numbers);

} // namespace epifront
