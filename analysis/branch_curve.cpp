#include "analysis/branch_curve.hpp"

#include <algorithm>

namespace epifront {
namespace {

bool is_finite_system(const Balance::System& system) {
  return system.residual.allFinite() && system.jacobian.allFinite();
}

/// A least-squares step also vanishes where there is no root. The rows of signed species are plain rates, of
/// any size.
bool is_balanced(const Balance::System& system) {
  constexpr double largest_residual = 1e-6;
  return system.residual.cwiseProduct(row_scales(system.jacobian).cwiseMin(1)).isZero(largest_residual);
}

/// The direction that keeps the balance of an extended system, on the side of its last row.
Vector tangent_of(Balance::System system) {
  system.residual = -Vector::Unit(system.residual.size(), system.residual.size() - 1);
  return newton_step(system).solution.normalized();
}

} // namespace

void BranchCurve::move_to(double coordinate) {
  range_.set(std::clamp(range_.value(coordinate), range_.low(), range_.high()));
}

/// A single NaN where there are none.
Vector BranchCurve::parameter_slopes(const Vector& position) {
  constexpr double delta = 1e-6;
  const double above = std::min(position[count_] + delta, range_.coordinate(range_.high()));
  const double below = std::max(position[count_] - delta, range_.coordinate(range_.low()));
  const auto residual_at = [&](double coordinate) {
    move_to(coordinate);
    return balance_.linearise(position.head(count_), Balance::Totals::as_last_if_kept).residual;
  };
  const Vector higher = residual_at(above);
  const Vector lower = residual_at(below);
  if (higher.size() != lower.size() || !(above > below)) return Vector::Constant(1, NAN);
  return (higher - lower) / (above - below);
}

/// The balance and its slopes, the parameter's too, with a last row that keeps to a plane.
Balance::System BranchCurve::extended(const Vector& position, const Vector& normal) {
  move_to(position[count_]);
  const Balance::System system = balance_.linearise(position.head(count_));
  const Vector slopes = parameter_slopes(position);
  const Eigen::Index rows = system.residual.size();
  Balance::System result{Vector::Constant(rows + 1, NAN), Matrix::Zero(rows + 1, count_ + 1)};
  if (slopes.size() != rows) return result;
  result.residual << system.residual, 0;
  result.jacobian.topLeftCorner(rows, count_) = system.jacobian;
  result.jacobian.col(count_).head(rows) = slopes;
  result.jacobian.row(rows) = normal.transpose();
  return result;
}

const Subsystem& BranchCurve::whole_at(double value) {
  range_.set(value);
  return balance_.whole();
}

std::optional<CurveNode> BranchCurve::node_at(const Vector& position, const Vector& tangent) {
  const double value = std::clamp(range_.value(position[count_]), range_.low(), range_.high());
  const Subsystem& whole = whole_at(value);
  Indices absent;
  std::ranges::set_difference(whole.free(), balance_.present(), std::back_inserter(absent));
  try {
    const Equilibrium equilibrium = describe_equilibrium(balance_, position.head(count_));
    return CurveNode{position,
                     tangent,
                     {value, equilibrium},
                     ModeCount(whole.dynamics(), balance_.state(equilibrium.coordinates), balance_.present(),
                               absent, equilibrium.spectrum, equilibrium.round_off)};
  } catch (const NoAnswer&) {
    return std::nullopt;
  }
}

std::optional<CurveNode> BranchCurve::correct(Vector position, const Vector& normal) {
  constexpr int most_iterations = 8;
  constexpr double largest_change = 0.5;
  constexpr double converged_change = 1e-8;
  for (int iteration = 0; iteration < most_iterations; ++iteration) {
    const Balance::System system = extended(position, normal);
    if (!is_finite_system(system)) break;
    const Vector change = newton_step(system).solution;
    position += change;
    if (!change.isZero(largest_change)) break;
    if (!change.isZero(converged_change)) continue;
    if (!is_balanced(system)) break;
    return node_at(position, tangent_of(system));
  }
  return std::nullopt;
}

/// Where the two sides meet. Newton's method cannot tell, since it stops within its tolerance of either.
Vector BranchCurve::tip_between(const CurveNode& before, const CurveNode& after, Vector estimate) {
  constexpr double near = corner_margin / 40;
  const std::optional<CurveNode> from = correct(estimate - near * before.tangent, before.tangent);
  const std::optional<CurveNode> to = correct(estimate + near * after.tangent, after.tangent);
  if (!from || !to) return estimate;
  Matrix sides(count_ + 1, 2);
  sides << before.tangent, after.tangent;
  const double ahead = least_squares(sides, to->position - from->position).solution(0, 0);
  return ahead > 0 && ahead < 2 * near ? Vector(from->position + ahead * before.tangent) : estimate;
}

std::optional<BranchCurve::Corner> BranchCurve::round_corner(const Vector& position, const Vector& approach) {
  constexpr double most_miss = 0.1; // Of the margin.
  const std::optional<CurveNode> before = correct(position - corner_margin * approach, approach);
  if (!before) return std::nullopt;
  // Straight on lies the other side of the kink, whose slopes give the new line but not the way along it.
  const Balance::System beyond = extended(position + corner_margin * before->tangent, before->tangent);
  if (!is_finite_system(beyond)) return std::nullopt;
  const Matrix lines = null_space(beyond.jacobian.topRows(beyond.jacobian.rows() - 1));
  const Vector line = lines.cols() == 1 ? Vector(lines.col(0).normalized()) : tangent_of(beyond);
  for (const double way : {1.0, -1.0}) {
    const Vector expected = position + way * corner_margin * line;
    const std::optional<CurveNode> after = correct(expected, way * line);
    if (!after || (after->position - expected).norm() > most_miss * corner_margin ||
        std::abs(after->tangent.dot(line)) <= std::abs(after->tangent.dot(before->tangent)))
      continue;
    if (const std::optional<CurveNode> tip = node_at(tip_between(*before, *after, position), before->tangent))
      return Corner{*before, *tip, *after};
  }
  return std::nullopt;
}

} // namespace epifront
