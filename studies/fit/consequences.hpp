// R0 and v_min as functions of the unknowns, with their intervals.
#pragma once

#include "studies/fit/intervals.hpp"
#include "studies/sweep/point_analysis.hpp"

namespace epifront {

class Consequences {
public:
  /// The workshop must outlive it.
  explicit Consequences(Workshop& workshop);

  /// Whether an analysis costs next to nothing, as on uniform land without seasons.
  [[nodiscard]] bool are_cheap() const { return uniform_.has_value(); }
  /// R0 and v_min along +x, with NaN for one that does not exist. Collective over the team.
  Vector at(const Vector& point);
  /// Collective.
  std::array<FitFindings::Estimate, 2> estimates(const BestFit& estimate);

private:
  SweepRow analysed(const Vector& point);
  /// Where they are slow, R0 goes by its logarithm, which is nearly linear in the coordinates.
  Vector straightened(const Vector& point);
  /// Collective. A column for each point.
  Matrix straightened_at_all(const std::vector<Vector>& points, double share);
  [[nodiscard]] double unstraightened(Eigen::Index which, double value) const;
  void add_interval(Eigen::Index which, const Quantity& quantity, double centre, const BestFit& estimate,
                    FitFindings::Estimate& result);
  Quantity exact(Eigen::Index which);
  Matrix slopes_at(const BestFit& estimate, const Vector& centre);

  Workshop& workshop_;
  std::optional<UniformAnalysis> uniform_;
};

} // namespace epifront
