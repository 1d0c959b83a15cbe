#include "analysis/continuation.hpp"

#include <algorithm>

namespace epifront {
namespace {

/// A point of the curve. Its vectors hold the species' coordinates, then the parameter's.
struct Node {
  Vector position;
  Vector tangent;
  BranchPoint point;

  [[nodiscard]] double heading() const { return tangent[tangent.size() - 1]; }
  [[nodiscard]] auto unstable_count() const {
    return std::ranges::count_if(point.equilibrium.spectrum,
                                 [](std::complex<double> z) { return z.real() > 0; });
  }
};

/// Whether a step from `node` comes round to the first node again, heading the same way.
bool closes_loop(const Node& first, const Node& node, double step) {
  constexpr double most_detour = 1.02; // The distance to the first node, over its part along the tangent.
  constexpr double slack = 1e-6;
  const Vector to_first = first.position - node.position;
  const double ahead = to_first.dot(node.tangent);
  return ahead > 0 && ahead <= step && to_first.norm() < most_detour * ahead + slack &&
         node.tangent.dot(first.tangent) > 0;
}

/// A species that vanishes, as at R0 = 1, runs off in its logarithm while the parameter stands still.
bool parameter_stands_still(const Node& node) {
  constexpr double least_heading = 1e-6;
  return std::abs(node.heading()) < least_heading;
}

/// Within this share of the range's width from 0, its coordinate is linear.
double linear_share(double low, double high) {
  constexpr double with_end_at_zero = 1e-4;
  constexpr double across_zero = 1e-2;
  return low * high == 0 ? with_end_at_zero : across_zero;
}

class Tracer {
public:
  Tracer(const EquilibriumSearch& search, ParameterRange& range, const Balance& balance)
      : search_(search), range_(range), balance_(balance), count_(std::ssize(balance.present())) {}

  enum class End : std::uint8_t {
    proper, ///< At a bound of the range, or where a species vanishes.
    loop,   ///< Back at the seed.
    lost,
  };

  /// From the seed towards rising or falling values.
  End follow(const Equilibrium& seed, double value, int sign, std::vector<BranchPoint>& points) {
    // Steps are lengths along the curve, in its coordinates.
    constexpr double opening_step = 0.01;
    constexpr double shortest_step = 1e-9;
    constexpr double longest_step = 0.25;
    constexpr double step_growth = 1.4;
    constexpr double at_bound_within = 1e-8;
    constexpr int most_steps = 20'000;
    constexpr int steps_to_leave_the_seed = 5;
    constexpr int flat_steps_to_vanish = 3;
    Vector position(count_ + 1);
    position << seed.coordinates, range_.coordinate(value);
    const std::optional<Node> first = correct(position, sign * Vector::Unit(count_ + 1, count_));
    if (!first) return End::lost;
    Node node = *first;
    points.push_back(node.point);
    double step = opening_step;
    int flat_steps = 0;
    for (int taken = 0; taken < most_steps && step > shortest_step; ++taken) {
      const double bound = node.heading() > 0 ? range_.high() : range_.low();
      const double to_bound = (range_.coordinate(bound) - node.position[count_]) / node.heading();
      if (to_bound < at_bound_within) return End::proper;
      const std::optional<Node> next = to_bound <= step
                                           ? land(node, to_bound, bound)
                                           : correct(node.position + step * node.tangent, node.tangent);
      if (!next || !is_gentle(node, *next)) {
        step = std::min(step, to_bound) / 2;
        continue;
      }
      locate(node, *next, points, Folds::possible);
      points.push_back(next->point);
      if (taken > steps_to_leave_the_seed && closes_loop(*first, node, step)) return End::loop;
      node = *next;
      flat_steps = parameter_stands_still(node) ? flat_steps + 1 : 0;
      if (flat_steps == flat_steps_to_vanish) return End::proper;
      step = std::min(step_growth * step, longest_step);
    }
    return is_beside_bound(node) ? End::proper : End::lost;
  }

private:
  enum class Folds : std::uint8_t { possible, ruled_out };

  /// Where the parameter's bound is a pole, as a death rate of 0 is, the branch runs off beside it.
  [[nodiscard]] bool is_beside_bound(const Node& node) const {
    constexpr double share_of_the_range = 1e-6;
    return std::min(node.point.value - range_.low(), range_.high() - node.point.value) <
           share_of_the_range * (range_.high() - range_.low());
  }

  /// The balance and its slopes, the parameter's too, with a last row that keeps to a plane.
  Balance::System extended(const Vector& position, const Vector& normal) {
    constexpr double delta = 1e-6;
    const double here = position[count_];
    const double above = std::min(here + delta, range_.coordinate(range_.high()));
    const double below = std::max(here - delta, range_.coordinate(range_.low()));
    const auto at = [&](double coordinate) {
      range_.set(std::clamp(range_.value(coordinate), range_.low(), range_.high()));
      return balance_.linearise(position.head(count_));
    };
    const Vector higher = at(above).residual;
    const Vector lower = at(below).residual;
    const Balance::System system = at(here);
    const Eigen::Index rows = system.residual.size();
    Balance::System result{Vector::Constant(rows + 1, NAN), Matrix(rows + 1, count_ + 1)};
    if (higher.size() != rows || lower.size() != rows || !(above > below)) return result;
    result.residual << system.residual, 0;
    result.jacobian.topLeftCorner(rows, count_) = system.jacobian;
    result.jacobian.col(count_).head(rows) = (higher - lower) / (above - below);
    result.jacobian.row(rows) = normal.transpose();
    return result;
  }

  /// Newton's method within the plane through `position`.
  std::optional<Node> correct(Vector position, const Vector& normal) {
    constexpr int most_iterations = 8;
    constexpr double largest_change = 0.5;
    constexpr double converged_change = 1e-8;
    constexpr double largest_residual = 1e-6;
    for (int iteration = 0; iteration < most_iterations; ++iteration) {
      Balance::System system = extended(position, normal);
      if (!system.residual.allFinite() || !system.jacobian.allFinite()) break;
      const Vector change = newton_step(system).solution;
      position += change;
      if (!change.isZero(largest_change)) break;
      if (!change.isZero(converged_change)) continue;
      if (!system.residual.isZero(largest_residual)) break;
      system.residual = -Vector::Unit(system.residual.size(), system.residual.size() - 1);
      const double value = std::clamp(range_.value(position[count_]), range_.low(), range_.high());
      range_.set(value);
      const Answer<Equilibrium> equilibrium(
          [&] { return search_.describe(balance_, position.head(count_)); });
      if (!equilibrium) break;
      return Node{position, newton_step(system).solution.normalized(), {value, *equilibrium}};
    }
    return std::nullopt;
  }

  std::optional<Node> land(const Node& from, double distance, double bound) {
    std::optional<Node> node = correct(from.position + distance * from.tangent,
                                       std::copysign(1.0, from.heading()) * Vector::Unit(count_ + 1, count_));
    if (node) node->point.value = bound;
    return node;
  }

  /// Whether a step turns little, and is short enough to plot.
  [[nodiscard]] bool is_gentle(const Node& from, const Node& to) const {
    constexpr double least_cosine = 0.99;
    constexpr double fewest_steps_across = 80;
    return from.tangent.dot(to.tangent) > least_cosine &&
           std::abs(to.point.value - from.point.value) < (range_.high() - range_.low()) / fewest_steps_across;
  }

  /// Bisects wherever the branch turns back or an eigenvalue crosses the imaginary axis between two nodes.
  void locate(const Node& a, const Node& b, std::vector<BranchPoint>& points, Folds folds) {
    constexpr double shortest_chord = 1e-9;
    constexpr double same_place_within = 1e-6;
    constexpr double most_hopf_growth = 1e-5; // Of the critical pair, over its frequency.
    const bool may_fold = folds == Folds::possible && a.heading() * b.heading() < 0;
    if (!may_fold && a.unstable_count() == b.unstable_count()) return;
    const Vector chord = b.position - a.position;
    const std::optional<Node> middle =
        chord.norm() > shortest_chord ? correct(a.position + chord / 2, a.tangent) : std::nullopt;
    if (middle) {
      const Folds in_halves = may_fold ? Folds::possible : Folds::ruled_out;
      const std::size_t before = points.size();
      locate(a, *middle, points, in_halves);
      if (points.size() == before || chord.norm() > same_place_within) locate(*middle, b, points, in_halves);
      return;
    }
    BranchPoint point = a.point;
    const std::complex<double> critical = std::ranges::min(
        point.equilibrium.spectrum, {}, [](std::complex<double> z) { return std::abs(z.real()); });
    point.kind = may_fold ? BranchPoint::Kind::fold : BranchPoint::Kind::hopf;
    point.frequency = std::abs(critical.imag());
    const bool is_repeat =
        points.back().kind == point.kind &&
        std::abs(range_.coordinate(points.back().value) - a.position[count_]) < same_place_within;
    if (!is_repeat && (may_fold || std::abs(critical.real()) < most_hopf_growth * point.frequency))
      points.push_back(point);
  }

  const EquilibriumSearch& search_;
  ParameterRange& range_;
  const Balance& balance_;
  Eigen::Index count_;
};

} // namespace

ParameterRange::ParameterRange(Study& study, std::size_t parameter, double low, double high)
    : study_(study), inputs_(study.dynamics(), {parameter}), low_(low), high_(high),
      linear_below_(low * high > 0 ? std::min(std::abs(low), std::abs(high))
                                   : linear_share(low, high) * (high - low)) {
  stretch_ = std::max(1.0, 2 / (coordinate(high) - coordinate(low)));
}

std::vector<double> ParameterRange::samples(int count) const {
  constexpr double stagger = 0.37; // Of a spacing, between the two sets of samples.
  std::vector<double> values{low_, high_};
  for (int k = 1; k < count; ++k) {
    const double share = static_cast<double>(k) / count;
    values.insert(values.end(),
                  {std::lerp(low_, high_, share),
                   value(std::lerp(coordinate(low_), coordinate(high_), share - stagger / count))});
  }
  std::ranges::sort(values);
  return values;
}

void ParameterRange::set(double value) {
  study_.dynamics().set_inputs(inputs_({&value, 1}));
}

Branch trace_branch(const EquilibriumSearch& search, ParameterRange& range, const Equilibrium& seed,
                    double value) {
  Tracer tracer(search, range, *seed.balance);
  Branch branch;
  const Tracer::End falling = tracer.follow(seed, value, -1, branch.points);
  branch.is_complete = falling != Tracer::End::lost;
  if (falling == Tracer::End::loop || branch.points.empty()) return branch;
  std::ranges::reverse(branch.points);
  branch.points.pop_back(); // The seed, which the second half starts with.
  if (tracer.follow(seed, value, 1, branch.points) == Tracer::End::lost) branch.is_complete = false;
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
