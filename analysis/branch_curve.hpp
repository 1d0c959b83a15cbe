// The curve of equilibria in the space of the species and one parameter, and Newton's method onto it.
#pragma once

#include "analysis/parameter_range.hpp"
#include "analysis/special_points.hpp"

namespace epifront {

/// A point of the curve. Its vectors hold the species' coordinates, then the parameter's.
struct CurveNode {
  Vector position;
  Vector tangent;
  BranchPoint point;
  ModeCount modes;

  [[nodiscard]] bool is_unstable() const { return modes.growing > 0; }
  [[nodiscard]] double heading() const { return tangent[tangent.size() - 1]; }
};

class BranchCurve {
public:
  BranchCurve(ParameterRange& range, const Balance& balance)
      : range_(range), balance_(balance), count_(std::ssize(balance.present())) {}

  /// Newton's method within the plane through `position`. The node's tangent is on the side of `normal`.
  std::optional<CurveNode> correct(Vector position, const Vector& normal);

  /// A corner of the curve, with the nodes a little before and after it.
  struct Corner {
    CurveNode before;
    CurveNode tip;
    CurveNode after;
  };
  /// How far from the tip they are.
  static constexpr double corner_margin = 1e-4;
  /// Goes round the corner at `position`, which was reached along `approach`. Nothing if no curve goes on.
  std::optional<Corner> round_corner(const Vector& position, const Vector& approach);

  /// The model with all its species free, at this value of the parameter.
  const Subsystem& whole_at(double value);

private:
  void move_to(double coordinate);
  Vector parameter_slopes(const Vector& position);
  Balance::System extended(const Vector& position, const Vector& normal);
  Vector tip_between(const CurveNode& before, const CurveNode& after, Vector estimate);
  std::optional<CurveNode> node_at(const Vector& position, const Vector& tangent);

  ParameterRange& range_;
  const Balance& balance_;
  Eigen::Index count_;
};

} // namespace epifront
