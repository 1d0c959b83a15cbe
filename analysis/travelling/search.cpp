#include "analysis/travelling/search.hpp"

#include "analysis/travelling/newton.hpp"

#include <algorithm>

namespace epifront::travelling {
namespace {

/// The tail ends where every species is within this share of its peak from the state ahead.
constexpr double tail_depth = 1e-9;
/// A mesh serves while its tail ends no more than this many times too high.
constexpr double tail_slack = 30;

/// A mesh serves while it has this share of the wake that is wanted, and this share of its tail is needed.
constexpr double least_share = 0.6;

enum class Tail : std::uint8_t { of_edge, of_all };

/// As a share of the peaks.
double distance_from_ahead(const Front& front, const Profile& profile, const Vector& peaks, Index node,
                           Tail tail) {
  double distance = 0;
  for (Index i = 0; i < front.size(); ++i)
    if (tail == Tail::of_all || front.members()[i].acts_on_leaders)
      distance = std::max(distance, std::abs(profile.u(i, node) - front.ahead()[i]) / peaks[i]);
  return distance;
}

/// How far behind the front the wake can still act on it.
double near_wake_length(const Front& front, const Profile& profile) {
  constexpr double lengths = 20;
  constexpr double longest_reach = 30; // In decay lengths.
  const double decay_length = 1 / profile.motion.decay;
  double reach = decay_length;
  for (const Member& member : front.members())
    if (member.diffusion > 0 && front.grows())
      reach = std::max(reach, member.diffusion / std::abs(profile.motion.speed - member.drift));
  return lengths * std::min(reach, longest_reach * decay_length);
}

struct TailEnd {
  double place = 0;
  bool is_met = false; ///< By the mesh as it is, nearly enough.
};

TailEnd wanted_end(const Front& front, const Profile& profile, const Vector& peaks, Tail tail) {
  constexpr double least_growth = 0.15; // Of a tail that is too short.
  const auto excess_at = [&](Index node) {
    return distance_from_ahead(front, profile, peaks, node, tail) / tail_depth;
  };
  const Index last = tail == Tail::of_edge ? profile.last_of_edge() : profile.nodes() - 1;
  const double pin = profile.z[profile.pin.node];
  const double length = profile.z[last] - pin;
  if (const double excess = excess_at(last); excess > 1)
    return {.place =
                profile.z[last] + std::max(std::log(excess) / profile.motion.decay, least_growth * length),
            .is_met = excess < tail_slack};
  Index end = last;
  while (end > profile.pin.node + 2 * widest_reach && excess_at(end - 1) < 1)
    --end;
  return {.place = profile.z[end], .is_met = profile.z[end] - pin > least_share * length};
}

/// Pins the profile afresh, and gives it another mesh unless the one it has serves. Returns whether that did.
bool keep_or_remesh(const Front& front, Profile& profile) {
  constexpr double least_leader = 1e-220;
  profile.pin = steepest_place(front, profile);
  const Vector peaks = peaks_of(profile);
  const std::vector<double> wanted = wanted_cells(profile, sizes_of(front, profile, peaks));
  const double pin = profile.z[profile.pin.node];
  const double wake = near_wake_length(front, profile);
  const TailEnd edge = wanted_end(front, profile, peaks, Tail::of_edge);
  const TailEnd all = wanted_end(front, profile, peaks, Tail::of_all);
  if (edge.is_met && all.is_met && pin - profile.z.front() > least_share * wake &&
      resolves(profile, wanted, 0, profile.nodes() - 1))
    return true;
  if (front.grows() &&
      profile.u(front.marker(), profile.last_of_edge()) < least_leader * peaks[front.marker()])
    throw WaveNotFound("a species that the invaders depend on changes too far ahead of them");
  profile =
      remeshed(front, profile, wanted,
               {.behind = pin - wake, .edge_end = edge.place, .ahead = std::max(edge.place, all.place)});
  return false;
}

/// The largest change of a step, against each value or a small share of its peak. Infinite if there is none.
double relative_change(const Profile& profile, const Step& step, const Matrix& sizes) {
  constexpr double watched_share = 0.01;
  if (!step.change.allFinite()) return INFINITY;
  const Matrix watched = sizes.colwise() + watched_share * peaks_of(profile);
  return step.change.cwiseAbs().cwiseQuotient(watched).maxCoeff();
}

/// Without growth any decay rate gives the same speed, so the true one is followed, but gently.
void follow_tail(const Front& front, Motion& motion) {
  constexpr double most_change = 1.5;
  if (front.grows()) return;
  motion.decay =
      std::clamp(front.steep_decay(motion.speed), motion.decay / most_change, motion.decay * most_change);
}

/// Takes implicit steps, longer and longer as the shape settles, until they are Newton's own.
Profile relaxed(const Front& front, Profile profile, Scheme scheme, double time_scale) {
  constexpr int most_steps = 700;
  constexpr double aimed_change = 0.45;
  constexpr double refused_change = 0.9;
  constexpr double settled_change = 0.02;
  constexpr double most_lengthening = 4;
  constexpr double settling_time = 300; // In time scales.
  constexpr double longest_time = 1e6;
  StepRequest request{.scheme = scheme, .time = time_scale * (scheme == Scheme::monotone ? 0.3 : 3)};
  keep_or_remesh(front, profile);
  for (int count = 0; count < most_steps; ++count) {
    const Matrix sizes = sizes_of(front, profile, peaks_of(profile));
    const Step step = newton_step(front, profile, sizes, request);
    const double change = relative_change(profile, step, sizes);
    if (change < refused_change) {
      profile = advanced(front, std::move(profile), step, request);
      follow_tail(front, profile.motion);
      const bool is_settled = change < settled_change && request.time > settling_time * time_scale;
      if (keep_or_remesh(front, profile) && is_settled) return profile;
    }
    request.time *= std::clamp(aimed_change / change, 1 / most_lengthening, most_lengthening);
    request.time = std::min(request.time, longest_time * time_scale);
  }
  throw WaveNotFound("the front did not settle into one shape: it may pulsate, split into a stack of fronts, "
                     "or be blown back; "
                     "a run shows which");
}

} // namespace

Profile steady_front(const Front& front, Profile guess) {
  const double diffusion = front.members()[front.marker()].diffusion;
  const double time_scale =
      1 / (front.grows() ? front.growth() : diffusion * guess.motion.decay * guess.motion.decay);
  for (const Scheme scheme : {Scheme::monotone, Scheme::accurate})
    guess = relaxed(front, std::move(guess), scheme, time_scale);
  std::optional<Profile> steady = converged(front, guess, Unknown::speed);
  if (!steady) throw WaveNotFound("the equations of the wave did not converge");
  return *std::move(steady);
}

} // namespace epifront::travelling
