// One run that takes the readings of a survey.
#pragma once

#include "epifront/listener.hpp"
#include "solver/point/point_solver.hpp"
#include "studies/fit/fit_case.hpp"
#include "studies/fit/survey.hpp"
#include "studies/run/region_totals.hpp"

namespace epifront {

/// The times at which a run must be read, and how the readings follow from its gauges.
class Stops {
public:
  /// The survey and the case must outlive it.
  Stops(const Readings& survey, const FitSettings& fit);

  [[nodiscard]] const Readings& survey() const { return survey_; }
  [[nodiscard]] const std::vector<double>& times() const { return times_; }
  [[nodiscard]] const std::vector<std::array<double, 2>>& arrival_points() const { return points_; }
  /// `gauged` has for each time the gauge of each observation, as a value and its slopes. `arrivals` has a
  /// row for each point. The result has a row for each reading.
  [[nodiscard]] Matrix readings(const Matrix& gauged, const Matrix& arrivals) const;

private:
  const Readings& survey_;
  const FitSettings& fit_;
  std::vector<double> times_;
  std::vector<std::array<double, 2>> points_;
};

/// Nothing where the solver gives up. It must have been started, and read the case's derived fields.
std::optional<Matrix> measure(PointSolver& solver, const FitCase& plain, const Stops& stops,
                              std::size_t columns);

/// What runs on a mesh share.
struct MeasuringSite {
  const FitCase& plain;
  const Landscape& landscape;
  const RegionTotals& regions;
  double level; ///< Of the front.
  Listener& listener;
};

/// A run of the plain case, or of its tangent case. Its steps end at `step_ends` if that has any, and
/// otherwise it fills them in. Collective; throws Error.
Matrix measure(const Case& problem, Planes initial, const SolverSettings& settings, const MeasuringSite& site,
               const Stops& stops, std::vector<double>& step_ends);

} // namespace epifront
