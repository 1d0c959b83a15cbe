// Which wave is selected. Make the tail fall at exactly lambda* at the last node, and solve for the speed. At
// v_min the tail is (a z + b) exp(-lambda* z), and that condition is a = 0, which is where pulled fronts turn
// into pushed ones. So the speed comes out below v_min for a pulled front, and above it for a pushed one,
// however short the tail is. Each kind is then solved with the tail that it really has.
#include "analysis/travelling_wave.hpp"

#include "analysis/study.hpp"
#include "analysis/travelling/first_guess.hpp"
#include "analysis/travelling/pulsation.hpp"
#include "analysis/travelling/refinement.hpp"
#include "analysis/travelling/search.hpp"
#include "analysis/travelling/wake.hpp"
#include "text/numbers.hpp"
#include "text/spelling.hpp"

namespace epifront {
namespace travelling {
namespace {

using Kind = TravellingWave::Kind;

// Errors in the speed, as shares of its scale.
constexpr double aimed_speed_error = 1e-7;
constexpr double worst_speed_error = 1e-4;
/// The first mesh is trusted to be within this.
constexpr double first_mesh_error = 1e-3;

// Errors in the profile, as shares of each species' peak.
constexpr double aimed_profile_error = 1e-6;
constexpr double worst_profile_error = 2e-3;

/// Enough to tell two speeds apart that count as different.
constexpr int speed_digits = 8;

Profile trial_front(const Front& front) {
  return steady_front(front, front.grows() ? small_introduction(front, front.critical_decay())
                                           : step_between_states(front));
}

/// Above v_min, as a share of the speed's scale.
double excess_of(const Front& front, const Profile& trial) {
  return (trial.motion.speed - front.v_min()) / speed_scale(front, trial.motion);
}

/// Refines the trial until its speed is clearly on one side of v_min. A tie is pulled.
Kind kind_of(const Front& front, const Profile& trial) {
  constexpr double clear_margin = 3;
  if (!front.grows()) return front.growth() < 0 ? Kind::bistable : Kind::pushed;
  Refinement trials(front, trial, Unknown::speed);
  while (true) {
    const double excess = excess_of(front, trials.finest());
    const double error = trials.speed_error() / speed_scale(front, trial.motion);
    if (std::abs(excess) > clear_margin * error)
      return excess > aimed_speed_error ? Kind::pushed : Kind::pulled;
    if (error > aimed_speed_error && trials.refine()) continue;
    if (error > worst_speed_error)
      throw WaveNotFound("the mesh cannot tell whether the front is pulled or pushed");
    return Kind::pulled;
  }
}

/// The selected wave on two meshes, from the trial.
Refinement wave_of_kind(const Front& front, Profile trial, Kind kind) {
  if (kind == Kind::pulled) {
    trial.motion.speed = front.v_min();
    return {front, trial, Unknown::bend};
  }
  trial.motion.decay = front.steep_decay(trial.motion.speed);
  // Once the two tails differ enough over the length solved, the choice between them no longer matters.
  constexpr double telling_lengths = 20;
  const double tail = trial.z[trial.last_of_edge()] - trial.z[trial.pin.node];
  const bool is_near_v_min =
      front.grows() &&
      (trial.motion.decay - front.shallow_decay(trial.motion.speed)) * tail < telling_lengths;
  return {front, trial, is_near_v_min ? Unknown::decay : Unknown::speed};
}

void refine_speed(const Front& front, Refinement& waves) {
  const double scale = speed_scale(front, waves.finest().motion);
  while (waves.speed_error() > aimed_speed_error * scale && waves.refine()) {
  }
  if (!(waves.speed_error() <= worst_speed_error * scale))
    throw WaveNotFound("the speed does not converge as the mesh is refined");
}

/// A front that stands still but for the error has the speed 0.
double speed_of(const Front& front, const Refinement& waves) {
  const Motion& motion = waves.finest().motion;
  return std::abs(motion.speed) < aimed_speed_error * speed_scale(front, motion) ? 0 : motion.speed;
}

/// The first node of the coarser mesh from which on the profile is sound.
Index first_sound_node(const Vector& errors) {
  Index first = errors.size();
  while (first > 0 && errors[first - 1] <= worst_profile_error)
    --first;
  return first;
}

/// Where the marker is last halfway from its value ahead to its farthest from that.
double middle_of(const Front& front, const Profile& profile) {
  constexpr int halvings = 50;
  const Vector values = (profile.u.row(front.marker()).array() - front.ahead()[front.marker()]).abs();
  const double level = values.maxCoeff() / 2;
  Index node = profile.nodes() - 2;
  while (node > 0 && values[node] < level)
    --node;
  double behind = profile.z[node];
  double ahead = profile.z[node + 1];
  for (int k = 0; k < halvings; ++k) {
    const double middle = (behind + ahead) / 2;
    (interpolated(profile.z, values, middle) < level ? ahead : behind) = middle;
  }
  return behind;
}

/// Values that are below zero by less than the error become zero.
Matrix whole_profile(const Front& front, Profile profile) {
  const Vector peaks = peaks_of(profile);
  for (Index i = 0; i < front.size(); ++i) {
    const Member& member = front.members()[i];
    if (!member.is_nonnegative) continue;
    if (profile.u.row(i).minCoeff() < -worst_profile_error * peaks[i])
      throw NoAnswer(front.dynamics().model().species[member.species].name + " falls below zero in the wave");
    profile.u.row(i) = profile.u.row(i).cwiseMax(0);
  }
  Matrix whole(front.dynamics().size(), profile.nodes());
  for (Index node = 0; node < profile.nodes(); ++node)
    whole.col(node) = front.whole(profile.u.col(node));
  return whole;
}

/// Gives the wave the part of the profile that the last two meshes agree on.
void set_profile(TravellingWave& wave, const Front& front, Refinement& waves) {
  while (waves.profile_errors().maxCoeff() > aimed_profile_error && waves.refine()) {
  }
  const Vector errors = waves.profile_errors();
  const Index first = first_sound_node(errors);
  constexpr Index least_wake_nodes = 20;
  if (first > 0 && 2 * first > waves.finest().pin.node - least_wake_nodes)
    throw WaveNotFound("the profile does not converge as the mesh is refined");
  const Profile profile = starting_at(waves.finest(), 2 * first);
  wave.profile_error = errors.tail(errors.size() - first).maxCoeff();
  wave.wake = is_at_rest(front, profile) ? TravellingWave::Wake::at_rest : TravellingWave::Wake::cut_short;
  wave.marker = front.members()[front.marker()].species;
  wave.profile = whole_profile(front, profile);
  wave.z = profile.z;
  const double middle = middle_of(front, profile);
  for (double& place : wave.z)
    place -= middle;
}

/// Whether the wake ends at an unstable rest, or keeps swinging about one.
bool has_unstable_wake(const Front& front, const TravellingWave& wave) {
  constexpr double round_off = 1e-6;
  const Matrix slopes = front.jacobian(front.members_of(wave.profile.col(0)));
  if (wave.wake == TravellingWave::Wake::at_rest)
    return spectral_abscissa(slopes) > round_off * slopes.diagonal().lpNorm<Eigen::Infinity>();
  const Answer<std::vector<Vector>> states([&] { return stable_states_behind(front); });
  return states && states->empty();
}

void add_notes(TravellingWave& wave, const Front& front) {
  if (wave.wake == TravellingWave::Wake::cut_short)
    wave.notes.emplace_back("the wake is still changing where the profile ends");
  if (has_unstable_wake(front, wave))
    wave.notes.emplace_back(
        "the reactions oscillate or run away behind the front, so some way behind it a run "
        "may differ from this profile");
  if (!front.grows()) return;
  const Answer<std::vector<Vector>> states([&] { return stable_states_behind(front); });
  if (states && states->size() > 1)
    wave.notes.emplace_back("the invaders have several stable states. This is the front of a small "
                            "introduction, and a large one may make a faster front");
}

/// The wave without its profile.
TravellingWave speeds_of(const Front& front, const Refinement& waves, Kind kind) {
  TravellingWave wave;
  wave.speed = wave.selected_speed = speed_of(front, waves);
  wave.v_min = front.v_min();
  wave.kind = kind;
  wave.speed_error = waves.speed_error();
  wave.decay_rate = front.steep_decay(wave.speed);
  return wave;
}

TravellingWave selected_from(const Front& front, const Profile& near) {
  const Profile trial = with_far_wake(front, near);
  front.require_no_follower(trial.u.col(0));
  const Kind kind = kind_of(front, trial);
  if (kind != Kind::pulled) require_no_pulsation(front, near);
  Refinement waves = wave_of_kind(front, trial, kind);
  refine_speed(front, waves);
  TravellingWave wave = speeds_of(front, waves, kind);
  set_profile(wave, front, waves);
  add_notes(wave, front);
  return wave;
}

void require_faster(const Front& front, const TravellingWave& selected, double speed) {
  const std::string own = number_text(selected.speed, speed_digits);
  if (selected.kind == Kind::bistable)
    throw NoAnswer("a bistable front has only one speed, and this one's is " + own);
  if (!(speed > selected.speed))
    throw NoAnswer("no wave is slower than the selected one, which is " + name_of(selected.kind) +
                   " and moves at " + own);
  if (!front.grows())
    throw NoAnswer("a few invaders neither grow nor die out, so a faster wave has no exponential tail");
}

} // namespace
} // namespace travelling

void require_steady_medium(const Dynamics& dynamics, Direction direction) {
  std::vector<Expr> exprs = dynamics.model().rates();
  if (dynamics.model().is_nonlocal()) throw NoAnswer(nonlocal_reason);
  for (const Species& species : dynamics.model().species) {
    exprs.insert(exprs.end(), {species.diffusion.expr, species.advection[direction.axis].expr});
    for (const auto& [signal, sensitivity] : species.taxis)
      exprs.insert(exprs.end(), {signal.expr, sensitivity.expr});
  }
  std::vector<std::string> names;
  for (const std::size_t input : dynamics.varying_inputs(exprs))
    for (const auto& [name, meaning] : dynamics.model().names)
      if (meaning.op() == Op::symbol && meaning.symbol() == dynamics.input_symbols()[input])
        names.push_back(name);
  if (!names.empty())
    throw NoAnswer("the model varies in space or time through " + joined(names) +
                   ", so no front keeps one shape and one speed; make that constant, or measure a run");
}

TravellingWave selected_wave(const Dynamics& dynamics, const Vector& ahead, const Indices& invaders,
                             Direction direction) {
  const travelling::Front front(dynamics, ahead, invaders, direction);
  return travelling::selected_from(front, travelling::trial_front(front));
}

TravellingWave wave_at_speed(const Dynamics& dynamics, const Vector& ahead, const Indices& invaders,
                             Direction direction, double speed) {
  namespace parts = travelling;
  const parts::Front front(dynamics, ahead, invaders, direction);
  const parts::Profile near = parts::trial_front(front);
  TravellingWave wave = parts::selected_from(front, near);
  if (std::abs(speed - wave.speed) <= parts::aimed_speed_error * parts::speed_scale(front, near.motion))
    return wave;
  parts::require_faster(front, wave, speed);
  wave.speed = speed;
  wave.decay_rate = front.shallow_decay(speed);
  parts::Profile faster = parts::with_far_wake(
      front, parts::steady_front(front, parts::small_introduction(front, wave.decay_rate)));
  faster.motion.speed = speed;
  parts::Refinement waves(front, faster, parts::Unknown::bend);
  parts::set_profile(wave, front, waves);
  wave.notes.clear();
  parts::add_notes(wave, front);
  return wave;
}

SelectedSpeed selected_speed(const Dynamics& dynamics, const Vector& ahead, const Indices& invaders,
                             Direction direction) {
  namespace parts = travelling;
  const parts::Front front(dynamics, ahead, invaders, direction);
  constexpr Eigen::Index most_species = 24; // The work goes as their cube.
  if (front.size() > most_species) throw NoAnswer("with so many species that takes long, and `wave` does it");
  const parts::Profile near = parts::trial_front(front);
  front.require_no_follower(near.u.col(0));
  const SelectedSpeed pulled{.kind = TravellingWave::Kind::pulled, .speed = front.v_min()};
  if (parts::excess_of(front, near) < -parts::first_mesh_error) return pulled;
  const parts::Profile trial = parts::with_far_wake(front, near);
  const TravellingWave::Kind kind = parts::kind_of(front, trial);
  if (kind == TravellingWave::Kind::pulled) return pulled;
  parts::require_no_pulsation(front, near);
  parts::Refinement waves = parts::wave_of_kind(front, trial, kind);
  parts::refine_speed(front, waves);
  return {.kind = kind, .speed = parts::speed_of(front, waves)};
}

std::string name_of(TravellingWave::Kind kind) {
  using Kind = TravellingWave::Kind;
  return kind == Kind::pulled ? "pulled" : kind == Kind::pushed ? "pushed" : "bistable";
}

} // namespace epifront
