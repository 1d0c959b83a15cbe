#include "analysis/travelling/newton.hpp"

#include <algorithm>

namespace epifront::travelling {
namespace {

Motion changed(const Front& front, Motion motion, Unknown unknown, double change) {
  if (unknown == Unknown::speed) motion.speed += change;
  if (unknown == Unknown::bend) motion.bend += change;
  if (unknown == Unknown::decay) {
    motion.decay += change;
    motion.speed = front.speed_of_tail(motion.decay);
  }
  return motion;
}

double typical_unknown(const Front& front, const Motion& motion, Unknown unknown) {
  if (unknown != Unknown::speed) return motion.decay;
  const Member& marker = front.members()[front.marker()];
  return std::abs(motion.speed - marker.drift) + marker.diffusion * motion.decay;
}

/// The linear system of one step. Each node has its members and then its own copy of the unknown number, tied
/// to that of its neighbour towards the pin, so that the matrix is banded. Each unknown is in units of its
/// size, so that a tail of 1e-100 is solved as well as the crest.
class StepSystem {
public:
  StepSystem(const Front& front, const Profile& profile, const Matrix& sizes, const StepRequest& request)
      : front_(front), profile_(profile), sizes_(sizes), request_(request), z_(profile.z),
        last_of_edge_(profile.last_of_edge()), stride_(front.size() + 1),
        unit_(typical_unknown(front, profile.motion, request.unknown)),
        nudged_(changed(front, profile.motion, request.unknown, nudge * unit_)),
        matrix_(stride_ * profile.nodes(), stride_ * reach_of(request.scheme)),
        right_side_(Vector::Zero(stride_ * profile.nodes())) {
    const double last_cell = z_.back() - z_[z_.size() - 2];
    for (Index k = 0; k < widest_reach; ++k)
      z_.push_back(z_.back() + last_cell);
  }

  Step solve() && {
    const Index held = request_.unknown == Unknown::nothing ? widest_reach : 0;
    for (Index node = 0; node < profile_.nodes(); ++node) {
      node < profile_.nodes() - held ? add_equations(node) : hold(node);
      tie_unknown(node);
    }
    const Vector solution = std::move(matrix_).solve(right_side_);
    const Eigen::Map<const Matrix> by_node(solution.data(), stride_, profile_.nodes());
    return {.change = by_node.topRows(front_.size()).cwiseProduct(sizes_),
            .unknown_change = unit_ * by_node(front_.size(), profile_.pin.node)};
  }

private:
  /// The share of its size by which the unknown is moved to take slopes.
  static constexpr double nudge = 1e-6;

  [[nodiscard]] Index place(Index member, Index node) const { return stride_ * node + member; }

  [[nodiscard]] Index last_of(const Member& member) const {
    return member.leads ? last_of_edge_ : profile_.nodes() - 1;
  }

  /// How much of its distance from the state ahead at the last node a member has at a node past that.
  [[nodiscard]] double tail_share(const Member& member, Index node, const Motion& motion) const {
    const bool leaves_ahead = member.diffusion == 0 && motion.speed < member.drift;
    if (leaves_ahead && !member.leads) return 1;
    const double distance = z_[node] - z_[last_of(member)];
    return std::exp(-motion.decay * distance) * (member.leads ? 1 + motion.bend * distance : 1);
  }

  static Weights movement_weights(const Member& member, const Stencil& stencil, const Motion& motion) {
    const double flow = motion.speed - member.drift;
    const Weights& slope = flow >= 0 ? stencil.slope_from_ahead : stencil.slope_from_behind;
    Weights weights{};
    for (std::size_t k = 0; k < weights.size(); ++k)
      weights[k] = member.diffusion * stencil.curvature[k] + flow * slope[k];
    return weights;
  }

  /// D u'' + (c - K) u'.
  [[nodiscard]] double movement(Index i, Index node, const Stencil& stencil, const Motion& motion) const {
    const Member& member = front_.members()[i];
    const Weights weights = movement_weights(member, stencil, motion);
    const Index last = last_of(member);
    const Index reach = reach_of(request_.scheme);
    double sum = 0;
    for (Index other = std::max<Index>(node - reach, 0); other <= node + reach; ++other) {
      const double value = other <= last ? profile_.u(i, other)
                                         : std::lerp(front_.ahead()[i], profile_.u(i, last),
                                                     tail_share(member, other, motion));
      sum += weights[other - node + widest_reach] * (value - profile_.u(i, node));
    }
    return sum;
  }

  void add_movement_slopes(Index i, Index node, const Stencil& stencil) {
    const Member& member = front_.members()[i];
    const Weights weights = movement_weights(member, stencil, profile_.motion);
    const Index reach = reach_of(request_.scheme);
    for (Index other = std::max<Index>(node - reach, 0); other <= node + reach; ++other) {
      const Index source = std::min(other, last_of(member));
      const double share = other == source ? 1 : tail_share(member, other, profile_.motion);
      matrix_(place(i, node), place(i, source)) +=
          weights[other - node + widest_reach] * share * sizes_(i, source);
    }
  }

  /// A conserved total that enters from behind could have any value. A little inertia keeps the one it has.
  [[nodiscard]] double inertia(const Member& member, Index node) const {
    constexpr double least_share = 1e-7;
    const double flow = profile_.motion.speed - member.drift;
    const double least = node == 0 && flow < 0 ? -least_share * flow * profile_.motion.decay : 0;
    return std::max(1 / request_.time, least);
  }

  void add_equations(Index node) {
    const Stencil stencil = stencil_at(z_, node, request_.scheme);
    const Vector values = profile_.u.col(node);
    const Vector rates = front_.rates(values);
    const Matrix slopes = front_.jacobian(values);
    for (Index i = 0; i < front_.size(); ++i) {
      const Index row = place(i, node);
      if (node > last_of(front_.members()[i])) {
        matrix_(row, row) = 1;
        continue;
      }
      const double moved = movement(i, node, stencil, profile_.motion);
      right_side_[row] = -(moved + rates[i]);
      for (Index k = 0; k < front_.size(); ++k)
        matrix_(row, place(k, node)) = slopes(i, k) * sizes_(k, node);
      matrix_(row, row) -= inertia(front_.members()[i], node) * sizes_(i, node);
      add_movement_slopes(i, node, stencil);
      matrix_(row, place(front_.size(), node)) = (movement(i, node, stencil, nudged_) - moved) / nudge;
    }
  }

  void hold(Index node) {
    for (Index i = 0; i < front_.size(); ++i)
      matrix_(place(i, node), place(i, node)) = 1;
  }

  void tie_unknown(Index node) {
    const Index row = place(front_.size(), node);
    const Pin& pin = profile_.pin;
    if (request_.unknown == Unknown::nothing) {
      matrix_(row, row) = 1;
    } else if (node == pin.node) {
      matrix_(row, place(pin.member, node)) = 1;
    } else {
      matrix_(row, row) = 1;
      matrix_(row, node < pin.node ? row + stride_ : row - stride_) = -1;
    }
  }

  const Front& front_;
  const Profile& profile_;
  const Matrix& sizes_;
  StepRequest request_;
  std::vector<double> z_; ///< With the nodes past the last.
  Index last_of_edge_;
  Index stride_;
  double unit_;
  Motion nudged_;
  BandMatrix matrix_;
  Vector right_side_;
};

} // namespace

Step newton_step(const Front& front, const Profile& profile, const Matrix& sizes,
                 const StepRequest& request) {
  return StepSystem(front, profile, sizes, request).solve();
}

Profile advanced(const Front& front, Profile profile, const Step& step, const StepRequest& request,
                 double share) {
  constexpr double deepest_fall = 0.1;
  for (Index i = 0; i < front.size(); ++i) {
    const Member& member = front.members()[i];
    const bool stays_positive = member.is_nonnegative && (member.leads || request.scheme == Scheme::monotone);
    for (Index node = 0; node < profile.nodes(); ++node) {
      double& value = profile.u(i, node);
      const double moved = value + share * step.change(i, node);
      value = stays_positive ? std::max(moved, deepest_fall * value) : moved;
    }
    for (Index node = profile.last_of_edge() + 1; member.leads && node < profile.nodes(); ++node)
      profile.u(i, node) =
          profile.u(i, node - 1) * std::exp(-profile.motion.decay * (profile.z[node] - profile.z[node - 1]));
  }
  profile.motion = changed(front, profile.motion, request.unknown, share * step.unknown_change);
  return profile;
}

std::optional<Profile> converged(const Front& front, Profile guess, Unknown unknown, const Vector& peaks) {
  constexpr int most_iterations = 25;
  constexpr double tolerance = 1e-6;     // The step after one so small is smaller by as much again.
  constexpr double longest_change = 0.3; // Of any species' peak.
  const StepRequest request{.unknown = unknown};
  guess.motion = changed(front, guess.motion, unknown, 0);
  for (int iteration = 0; iteration < most_iterations; ++iteration) {
    const Matrix sizes = sizes_of(front, guess, peaks);
    const Step step = newton_step(front, guess, sizes, request);
    if (!step.change.allFinite()) break;
    const double change = step.change.cwiseAbs().rowwise().maxCoeff().cwiseQuotient(peaks).maxCoeff();
    guess = advanced(front, std::move(guess), step, request, std::min(1.0, longest_change / change));
    if (!std::isfinite(guess.motion.speed)) break;
    if (step.change.cwiseAbs().cwiseQuotient(sizes).maxCoeff() < tolerance) return guess;
  }
  return std::nullopt;
}

} // namespace epifront::travelling
