#include "analysis/continuation.hpp"

#include "analysis/step_search.hpp"

#include <algorithm>

namespace epifront {
namespace {

/// Whether a step from `node` comes round to the first node again, heading the same way.
bool closes_loop(const CurveNode& first, const CurveNode& node, double step) {
  constexpr double most_detour = 1.02; // The distance to the first node, over its part along the tangent.
  constexpr double slack = 1e-6;
  const Vector to_first = first.position - node.position;
  const double ahead = to_first.dot(node.tangent);
  return ahead > 0 && ahead <= step && to_first.norm() < most_detour * ahead + slack &&
         node.tangent.dot(first.tangent) > 0;
}

/// A species that vanishes, as at R0 = 1, runs off in its logarithm while the parameter stands still.
bool parameter_stands_still(const CurveNode& node) {
  constexpr double least_heading = 1e-6;
  return std::abs(node.heading()) < least_heading;
}

class Tracer {
public:
  Tracer(ParameterRange& range, const Balance& balance, Branch& branch)
      : range_(range), curve_(range, balance), branch_(branch), count_(std::ssize(balance.present())) {}

  enum class End : std::uint8_t {
    proper, ///< At a bound of the range, or where a species vanishes.
    loop,   ///< Back at the seed.
    lost,
  };

  /// From the seed towards rising or falling values.
  End follow(const Equilibrium& seed, double value, int sign) {
    constexpr double opening_step = 0.01;
    constexpr int most_kinks = 200;
    Vector position(count_ + 1);
    position << seed.coordinates, range_.coordinate(value);
    const std::optional<CurveNode> first = curve_.correct(position, sign * Vector::Unit(count_ + 1, count_));
    if (!first) return End::lost;
    CurveNode node = *first;
    path_.clear();
    add(node);
    up_to_seed_ = branch_.points.size();
    End end = follow_smooth_part(*first, node, opening_step);
    for (int kinks = 0; end == End::lost && kinks < most_kinks && pass_kink(node); ++kinks)
      end = follow_smooth_part(*first, node, BranchCurve::corner_margin);
    return end;
  }

private:
  void add(const CurveNode& node) {
    branch_.points.push_back(node.point);
    path_.push_back(node.position);
  }

  /// Moves `node` as far as it will go. Steps are lengths along the curve, in its coordinates.
  End follow_smooth_part(const CurveNode& first, CurveNode& node, double step) {
    constexpr double shortest_step = 1e-9;
    constexpr double longest_step = 0.25;
    constexpr double step_growth = 1.4;
    constexpr double at_bound_within = 1e-8;
    constexpr std::size_t most_steps = 20'000;
    constexpr std::size_t steps_to_leave_the_seed = 6;
    constexpr int flat_steps_to_vanish = 3;
    int flat_steps = 0;
    while (path_.size() < most_steps && step > shortest_step) {
      const double bound = node.heading() > 0 ? range_.high() : range_.low();
      const double to_bound = (range_.coordinate(bound) - node.position[count_]) / node.heading();
      if (node.heading() != 0 && to_bound < at_bound_within) return End::proper;
      const std::optional<CurveNode> next =
          node.heading() != 0 && to_bound <= step
              ? land(node, to_bound, bound)
              : curve_.correct(node.position + step * node.tangent, node.tangent);
      if (!next || !is_gentle(node, *next, step)) {
        step = std::min(step, std::abs(to_bound)) / 2;
        continue;
      }
      add_special_points(curve_, range_, node, *next, branch_);
      add(*next);
      if (path_.size() > steps_to_leave_the_seed && closes_loop(first, node, step)) return End::loop;
      node = *next;
      flat_steps = parameter_stands_still(node) ? flat_steps + 1 : 0;
      if (flat_steps == flat_steps_to_vanish) return End::proper;
      step = std::min(step_growth * step, longest_step);
    }
    return is_beside_bound(node) ? End::proper : End::lost;
  }

  /// Moves a node that can go no further round the corner that it stands at, if it does.
  bool pass_kink(CurveNode& node) {
    const auto behind = std::find_if(path_.rbegin(), path_.rend(), [&](const Vector& position) {
      return (node.position - position).norm() > BranchCurve::corner_margin;
    });
    const Vector approach = behind == path_.rend() ? node.tangent : (node.position - *behind).normalized();
    const std::optional<BranchCurve::Corner> corner = curve_.round_corner(node.position, approach);
    if (!corner) return false;
    forget_around(corner->tip);
    add(corner->tip);
    if (corner->before.heading() * corner->after.heading() < 0) {
      branch_.points.back().kind = BranchPoint::Kind::fold;
      branch_.points.back().details.is_kink = true;
    } else if (corner->before.is_unstable() != corner->after.is_unstable()) {
      branch_.stability_jumps.push_back(corner->tip.point.value);
    }
    node = corner->after;
    add(node);
    return true;
  }

  /// The last steps up to a corner are tiny, and fall on either side of it.
  void forget_around(const CurveNode& tip) {
    constexpr double within = BranchCurve::corner_margin / 10;
    const auto is_at_value = [&](double value) {
      return std::abs(range_.coordinate(value) - tip.position[count_]) < within;
    };
    std::vector<BranchPoint>& points = branch_.points;
    while (points.size() > up_to_seed_ && is_at_value(points.back().value) &&
           (points.back().equilibrium.coordinates - tip.position.head(count_)).isZero(within))
      points.pop_back();
    std::erase_if(branch_.stability_jumps, is_at_value);
  }

  /// Where the parameter's bound is a pole, as a death rate of 0 is, the branch runs off beside it.
  [[nodiscard]] bool is_beside_bound(const CurveNode& node) const {
    constexpr double share_of_the_range = 1e-6;
    return std::min(node.point.value - range_.low(), range_.high() - node.point.value) <
           share_of_the_range * (range_.high() - range_.low());
  }

  std::optional<CurveNode> land(const CurveNode& from, double distance, double bound) {
    std::optional<CurveNode> node =
        curve_.correct(from.position + distance * from.tangent,
                       std::copysign(1.0, from.heading()) * Vector::Unit(count_ + 1, count_));
    if (node) node->point.value = bound;
    return node;
  }

  /// Whether a step turns little, leaps no gap, and is short enough to plot.
  [[nodiscard]] bool is_gentle(const CurveNode& from, const CurveNode& to, double step) const {
    constexpr double least_cosine = 0.99;
    constexpr double longest_in_steps = 1.5;
    constexpr double fewest_steps_across = 80;
    return from.tangent.dot(to.tangent) > least_cosine &&
           (to.position - from.position).norm() < longest_in_steps * step &&
           std::abs(to.point.value - from.point.value) < (range_.high() - range_.low()) / fewest_steps_across;
  }

  ParameterRange& range_;
  BranchCurve curve_;
  Branch& branch_;
  Eigen::Index count_;
  std::size_t up_to_seed_ = 0; ///< The number of the branch's points.
  std::vector<Vector> path_;   ///< The positions since the seed.
};

} // namespace

Branch trace_branch(ParameterRange& range, const Equilibrium& seed, double value) {
  Branch branch;
  Tracer tracer(range, *seed.balance, branch);
  const Tracer::End falling = tracer.follow(seed, value, -1);
  branch.is_complete = falling != Tracer::End::lost;
  if (falling == Tracer::End::loop || branch.points.empty()) return branch;
  std::ranges::reverse(branch.points);
  branch.points.pop_back(); // The seed, which the second half starts with.
  if (tracer.follow(seed, value, 1) == Tracer::End::lost) branch.is_complete = false;
  return branch;
}

bool passes_through(const Branch& branch, ParameterRange& range, const Equilibrium& equilibrium,
                    double value) {
  constexpr double slack_share = 1e-7;
  constexpr double same_root_within = 1e-4;
  range.set(value);
  const double slack = slack_share * (range.high() - range.low());
  for (std::size_t k = 0; k < branch.points.size(); ++k) {
    const BranchPoint& a = branch.points[k];
    const BranchPoint& b = branch.points[std::min(k + 1, branch.points.size() - 1)];
    if (a.equilibrium.balance != equilibrium.balance) return false;
    if (value < std::min(a.value, b.value) - slack || value > std::max(a.value, b.value) + slack) continue;
    const double share =
        a.value == b.value ? 0 : std::clamp((value - a.value) / (b.value - a.value), 0.0, 1.0);
    const auto root = equilibrium.balance->solve((1 - share) * a.equilibrium.coordinates +
                                                 share * b.equilibrium.coordinates);
    if (root && (root->coordinates - equilibrium.coordinates).isZero(same_root_within)) return true;
  }
  return false;
}

} // namespace epifront
