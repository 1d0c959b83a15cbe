// What the model gives for a survey's readings, at any values of the unknowns.
#pragma once

#include "studies/fit/coordinates.hpp"
#include "studies/fit/measured_run.hpp"
#include "studies/fit/tangent_case.hpp"

namespace epifront {

/// Its functions are collective over the landscape's ranks, and throw the Error of a run that fails.
class Predictor {
public:
  /// Pilots choose the tolerance, at the case's own start. The arguments must outlive it.
  Predictor(FitCase plain, const Coordinates& coordinates, const Landscape& landscape, Listener& listener);
  Predictor(const Predictor&) = delete;
  Predictor& operator=(const Predictor&) = delete;

  Vector values(const Vector& point, const Stops& stops);
  /// A row for each reading: its value, and its slopes by the coordinates.
  Matrix with_slopes(const Vector& point, const Stops& stops);
  /// By the usual solver with shorter steps, as a check.
  Vector careful_values(const Vector& point, const Stops& stops);

  /// After a change of the coordinates.
  void forget() { last_ = {}; }

  [[nodiscard]] bool has_exact_slopes() const { return tangent_.has_value(); }
  /// About how far the values are off, as a share of the largest.
  [[nodiscard]] double accuracy() const;
  [[nodiscard]] double rtol() const { return settings_.rtol; }
  [[nodiscard]] double front_level() const { return site_.level; }

private:
  struct LastRun {
    Vector point;
    const Stops* stops = nullptr;
    Vector values = {};
    std::vector<double> step_ends = {}; ///< Empty after the point solver.
  };

  const SolverSettings& settings();
  void prepare_mesh();
  Planes start_of_plain(const Vector& point);
  Planes start_of_tangent(const Vector& point);
  [[nodiscard]] std::array<Vector, 2> around(const Vector& point, Eigen::Index unknown, double step) const;
  std::optional<Matrix> by_point_solver(PointSolver& solver, const Vector& point, const Stops& stops,
                                        std::size_t columns);
  Matrix by_tangents(const Vector& point, const Stops& stops);
  Matrix by_differences(const Vector& point, const Stops& stops);

  FitCase plain_;
  const Coordinates& coordinates_;
  RegionTotals regions_;
  MeasuringSite site_;
  Vector first_values_;
  SolverSettings settings_; ///< The case's own in 0-D, and on a mesh the chosen ones.
  std::optional<SolverSettings> chosen_;
  std::optional<TangentCase> tangent_;
  std::optional<PointSolver> plain_solver_;
  std::optional<PointSolver> tangent_solver_;
  LastRun last_; ///< Of the plain case. The slopes take the same steps.
};

} // namespace epifront
