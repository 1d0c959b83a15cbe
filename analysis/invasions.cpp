#include "analysis/invasions.hpp"

#include "analysis/seeds.hpp"
#include "analysis/settling.hpp"
#include "analysis/study.hpp"
#include "text/spelling.hpp"

#include <numeric>

namespace epifront {
namespace {

Indices every_species(const Dynamics& dynamics) {
  Indices all(dynamics.size());
  std::iota(all.begin(), all.end(), 0);
  return all;
}

/// `setting` says in a message which state was sought.
Vector settled(const Dynamics& dynamics, const Vector& start, const Indices& held,
               const std::string& setting) {
  try {
    return settle(Subsystem(dynamics, start, held));
  } catch (const NoAnswer& cause) {
    throw NoAnswer(setting + ", " + cause.what());
  }
}

/// The parts that hold a seed, and the stages after them that cannot keep themselves going.
Indices own_disease(const Invasion& infection, const Indices& seeds) {
  Indices own;
  for (const Invasion& each : infection.fed_by(seeds).parts())
    if (share_a_species(each.species, seeds) || !each.grows()) own = united(own, each.species);
  return own;
}

double speed_or_nan(const Invasion& invasion, Direction direction) {
  return or_nan([&] { return invasion.minimum_speed(direction).speed; });
}

/// Whether a front between two states is the one at which the followed species passes its level.
bool is_marked(const Outset& outset, std::size_t followed, const Vector& ahead, const Vector& behind) {
  constexpr double least_change = 1e-6;
  const auto [low, high] = std::minmax(ahead[followed], behind[followed]);
  if (outset.level) return low < *outset.level && *outset.level <= high;
  return high - low > least_change * std::max(std::abs(low), std::abs(high));
}

/// A follower that grows better ahead of the leader can leave more there than its own tail would bring, and
/// that drives it faster than its v_min. Its tail falls at the leader's place at the rate lambda* (c -
/// v_min), which is set against the rate at which it falls there when it comes over the land ahead.
bool is_drawn_on(Invasion ahead, const Wave& behind, double leader_speed, Direction direction) {
  if (!behind.decay) return false;
  ahead.jacobian.diagonal().array() += behind.decay_rate(direction) * (leader_speed - behind.speed);
  return speed_or_nan(ahead, direction) > leader_speed;
}

} // namespace

Invasions::Invasions(const Dynamics& dynamics)
    : dynamics_(dynamics), movement_(dynamics, movement_of(dynamics.model(), every_species(dynamics)), 3),
      influence_(dynamics.model().rates()), unevenness_(Answer<bool>([&] {
                                                          dynamics.require_uniform(dynamics.model().rates());
                                                          return true;
                                                        }).reason()) {}

Invasion Invasions::linearised(const Vector& state, const Indices& species) const {
  return linearise(dynamics_, state, species, movement_(state)(species, Eigen::all));
}

Vector Invasions::rest(const Outset& outset) const {
  if (!unevenness_.empty()) throw NoAnswer(unevenness_);
  if (outset.other_state) return settled(dynamics_, outset.land, {}, "ahead of the front");
  const Indices& infected = dynamics_.infected();
  Vector land = outset.land;
  land(without(outset.seeds, infected)).setZero();
  if (infected.empty()) return settled(dynamics_, land, {}, "ahead of the front");
  Vector healthy = disease_free_state(dynamics_, land);
  if (part(land, infected).isZero(0)) return healthy;
  const Indices own = own_disease(linearised(healthy, infected), outset.seeds);
  if (part(land, without(infected, own)).isZero(0)) return healthy;
  return settled(dynamics_, without_infection(dynamics_, land, own), {}, "ahead of the front");
}

Invasion Invasions::arriving(const Vector& state, const Indices& seeds) const {
  const Vector rates = dynamics_.rates(state);
  Indices absent = every_species(dynamics_);
  std::erase_if(absent, [&](std::size_t s) { return state[s] != 0 || rates[s] != 0; });
  const Invasion reached = linearised(state, absent).fed_by(seeds);
  Indices kept;
  for (const Invasion& each : reached.parts())
    if (share_a_species(each.species, united(seeds, dynamics_.infected())) || each.grows())
      kept = united(kept, each.species);
  dynamics_.require_uniform(all_movement_of(dynamics_.model(), kept));
  return reached.only(kept);
}

InvadedFront Invasions::front(const Outset& outset, Direction direction) const {
  const Vector state = rest(outset);
  if (outset.other_state)
    return {
        .state = state, .invaders = outset.seeds, .carriers = linearised(state, every_species(dynamics_))};
  Outset relevant = outset;
  if (const std::optional<std::size_t> followed = outset.followed) {
    std::erase_if(relevant.seeds,
                  [&](std::size_t s) { return s != *followed && !influence_.reaches(s, *followed); });
    if (relevant.seeds.empty())
      throw NoAnswer("nothing that is seeded acts on " + dynamics_.model().species[*followed].name);
  }
  return front_at(state, relevant, direction);
}

InvadedFront Invasions::front_at(const Vector& state, const Outset& outset, Direction direction) const {
  const Invasion all = arriving(state, outset.seeds);
  if (all.species.empty())
    throw NoAnswer("the land ahead comes to hold " + species_list(dynamics_.model(), outset.seeds) +
                   " before any front arrives");
  const bool follows_invader = outset.followed && holds(all.species, *outset.followed);
  const Invasion own = follows_invader ? all.feeding(*outset.followed) : all;
  InvadedFront whole{.state = state, .invaders = all.fed_by(own.species).species, .carriers = own};
  if (all.parts().size() == 1 || (follows_invader && own.species == all.species)) return whole;
  const Answer<Pace> pace([&] { return pace_of(all, direction, FrontShape::straight); });
  if (!pace || (follows_invader && std::ranges::includes(own.species, pace->selected.species))) return whole;

  const Indices fastest = without(pace->selected.species, follows_invader ? own.species : Indices());
  InvadedFront first{.state = state, .invaders = all.fed_by(fastest).species, .carriers = all};
  const bool is_only_front = !follows_invader && without(all.species, first.invaders).empty();
  if (!outset.followed || is_only_front) return first;
  // Fronts of one speed arrive together.
  constexpr double same_speed = 1e-6;
  if (follows_invader &&
      speed_or_nan(own, direction) > pace->wave.speed - same_speed * std::abs(pace->wave.speed))
    return {.state = state, .invaders = united(whole.invaders, first.invaders), .carriers = own};
  return front_behind(first, *pace, outset, direction);
}

InvadedFront Invasions::front_behind(const InvadedFront& first, const Pace& pace, Outset outset,
                                     Direction direction) const {
  const Model& model = dynamics_.model();
  const std::size_t followed = outset.followed.value_or(0);
  const Indices later = without(first.carriers.species, first.invaders);
  const std::string leaders = species_list(model, first.invaders);
  const Vector wake = settled(dynamics_, with_seeds(dynamics_, first.state, first.invaders), later,
                              "behind the front of " + leaders);
  if (!holds(later, followed) && is_marked(outset, followed, first.state, wake)) return first;

  outset.seeds = later;
  InvadedFront next = front_at(wake, outset, direction);
  const Answer<Wave> wave([&] { return next.carriers.minimum_speed(direction); });
  // One that would be faster in the wake catches up, and is then held to the leader's speed.
  if (wave && wave->speed >= pace.wave.speed)
    return {
        .state = first.state, .invaders = united(first.invaders, next.invaders), .carriers = first.carriers};
  if (wave && is_drawn_on(first.carriers.only(next.carriers.species), *wave, pace.wave.speed, direction))
    throw NoAnswer("it follows the front of " + leaders +
                   " and grows better ahead of that, which draws it on faster than a v_min of the wake");
  next.leaders = united(next.leaders, first.invaders);
  return next;
}

/// The healthy species that give rise to one where it is absent, as adults do to their young.
Indices Invasions::healthy_kin(const Vector& state, std::size_t invader) const {
  Indices kin{invader};
  Vector others = typical_sizes(state);
  others(dynamics_.infected()).setZero();
  for (std::size_t next = 0; next < kin.size(); ++next) {
    others(kin).setZero();
    const Matrix jacobian = dynamics_.jacobian(others);
    for (const std::size_t s : without(every_species(dynamics_), united(kin, dynamics_.infected())))
      if (jacobian(kin[next], s) > 0) kin.push_back(s);
  }
  return united(kin, {});
}

InvadedFront Invasions::front_against_all(const Outset& outset, std::size_t invader) const {
  if (!unevenness_.empty()) throw NoAnswer(unevenness_);
  const Indices& infected = dynamics_.infected();
  const std::string& name = dynamics_.model().species[invader].name;
  Vector start = with_seeds(dynamics_, outset.land, without(outset.seeds, infected));
  Indices kin;
  Indices residents = infected;
  if (holds(infected, invader)) {
    const Invasion infection = linearised(disease_free_state(dynamics_, start), infected);
    kin = infection.feeding(invader).species;
    const Indices own = united(kin, own_disease(infection, kin));
    start = without_infection(dynamics_, start, own);
    residents = without(infected, own);
  } else {
    kin = healthy_kin(start, invader);
  }
  const Vector state = settled(dynamics_, with_seeds(dynamics_, start, residents), kin, "without " + name);
  if (!part(dynamics_.rates(state), kin).isZero(0))
    throw NoAnswer(name + " arises even where there is none, so it cannot invade");
  const Invasion all = arriving(state, kin).lasting({invader});
  return {.state = state, .invaders = all.species, .carriers = all.feeding(invader)};
}

std::string species_list(const Model& model, const Indices& species) {
  std::vector<std::string> names;
  names.reserve(species.size());
  for (const std::size_t s : species)
    names.push_back(model.species[s].name);
  return joined(names);
}

} // namespace epifront
