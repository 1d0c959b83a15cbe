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

class Tracer {
public:
  Tracer(const EquilibriumSearch& search, ParameterRange& range, const Balance& balance)
      : search_(search), range_(range), balance_(balance), count_(std::ssize(balance.present())) {}

  /// From the seed towards rising or falling values. Returns whether it reached a proper end.
  bool follow(const Equilibrium& seed, double value, int sign, std::vector<BranchPoint>& points,
              bool& is_loop) {
    Vector position(count_ + 1);
    position << seed.coordinates, range_.coordinate(value);
    const std::optional<Node> first = correct(position, sign * Vector::Unit(count_ + 1, count_));
    if (!first) return false;
    Node node = *first;
    points.push_back(node.point);
    double step = 0.01;
    int flat_steps = 0;
    for (int taken = 0; taken < 20'000 && step > 1e-9; ++taken) {
      const double bound = node.heading() > 0 ? range_.high() : range_.low();
      const double to_bound = (range_.coordinate(bound) - node.position[count_]) / node.heading();
      if (to_bound < 1e-8) return true;
      const std::optional<Node> next = to_bound <= step
                                           ? land(node, to_bound, bound)
                                           : correct(node.position + step * node.tangent, node.tangent);
      if (!next || !is_gentle(node, *next)) {
        step = std::min(step, to_bound) / 2;
        continue;
      }
      locate(node, *next, points);
      points.push_back(next->point);
      const Vector to_first = first->position - node.position;
      const double ahead = to_first.dot(node.tangent);
      is_loop = taken > 5 && ahead > 0 && ahead <= step && to_first.norm() < 1.02 * ahead + 1e-6 &&
                node.tangent.dot(first->tangent) > 0;
      node = *next;
      // A species that vanishes, as at R0 = 1, runs off in its logarithm while the parameter stands still.
      flat_steps = std::abs(node.heading()) < 1e-6 ? flat_steps + 1 : 0;
      if (is_loop || flat_steps == 3) return true;
      step = std::min(1.4 * step, 0.25);
    }
    // Where the parameter's bound is a pole, as a death rate of 0 is, the branch runs off beside it.
    return std::min(node.point.value - range_.low(), range_.high() - node.point.value) <
           1e-6 * (range_.high() - range_.low());
  }

private:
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
    for (int iteration = 0; iteration < 8; ++iteration) {
      Balance::System system = extended(position, normal);
      if (!system.residual.allFinite() || !system.jacobian.allFinite()) break;
      const Vector change = newton_step(system).solution;
      position += change;
      if (!change.isZero(0.5)) break;
      if (!change.isZero(1e-8)) continue;
      if (!system.residual.isZero(1e-6)) break;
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
    return from.tangent.dot(to.tangent) > 0.99 &&
           std::abs(to.point.value - from.point.value) < (range_.high() - range_.low()) / 80;
  }

  /// Bisects wherever the branch turns back or an eigenvalue crosses the imaginary axis between two nodes.
  void locate(const Node& a, const Node& b, std::vector<BranchPoint>& points, bool may_fold = true) {
    may_fold = may_fold && a.heading() * b.heading() < 0;
    if (!may_fold && a.unstable_count() == b.unstable_count()) return;
    const Vector chord = b.position - a.position;
    const std::optional<Node> middle =
        chord.norm() > 1e-9 ? correct(a.position + chord / 2, a.tangent) : std::nullopt;
    if (middle) {
      const std::size_t before = points.size();
      locate(a, *middle, points, may_fold);
      if (points.size() == before || chord.norm() > 1e-6) locate(*middle, b, points, may_fold);
      return;
    }
    BranchPoint point = a.point;
    const std::complex<double> critical = std::ranges::min(
        point.equilibrium.spectrum, {}, [](std::complex<double> z) { return std::abs(z.real()); });
    point.kind = may_fold ? BranchPoint::Kind::fold : BranchPoint::Kind::hopf;
    point.frequency = std::abs(critical.imag());
    const bool is_repeat = points.back().kind == point.kind &&
                           std::abs(range_.coordinate(points.back().value) - a.position[count_]) < 1e-6;
    if (!is_repeat && (may_fold || std::abs(critical.real()) < 1e-5 * point.frequency))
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
                                   : (low * high == 0 ? 1e-4 : 1e-2) * (high - low)) {
  stretch_ = std::max(1.0, 2 / (coordinate(high) - coordinate(low)));
}

std::vector<double> ParameterRange::samples(int count) const {
  std::vector<double> values{low_, high_};
  for (int k = 1; k < count; ++k) {
    const double share = static_cast<double>(k) / count;
    values.insert(values.end(),
                  {std::lerp(low_, high_, share),
                   value(std::lerp(coordinate(low_), coordinate(high_), share - 0.37 / count))});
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
  bool is_loop = false;
  branch.is_complete = tracer.follow(seed, value, -1, branch.points, is_loop);
  if (is_loop || branch.points.empty()) return branch;
  std::ranges::reverse(branch.points);
  branch.points.pop_back(); // The seed, which the second half starts with.
  branch.is_complete = tracer.follow(seed, value, 1, branch.points, is_loop) && branch.is_complete;
  return branch;
}

bool passes_through(const Branch& branch, ParameterRange& range, const Equilibrium& equilibrium,
                    double value) {
  range.set(value);
  const double slack = 1e-7 * (range.high() - range.low());
  for (std::size_t k = 0; k < branch.points.size(); ++k) {
    const BranchPoint& a = branch.points[k];
    const BranchPoint& b = branch.points[std::min(k + 1, branch.points.size() - 1)];
    if (a.equilibrium.balance != equilibrium.balance) return false;
    if (value < std::min(a.value, b.value) - slack || value > std::max(a.value, b.value) + slack) continue;
    const double share =
        a.value == b.value ? 0 : std::clamp((value - a.value) / (b.value - a.value), 0.0, 1.0);
    const auto root = equilibrium.balance->solve((1 - share) * a.equilibrium.coordinates +
                                                 share * b.equilibrium.coordinates);
    if (root && (root->coordinates - equilibrium.coordinates).isZero(1e-4)) return true;
  }
  return false;
}

} // namespace epifront
