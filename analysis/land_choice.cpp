#include "analysis/land_choice.hpp"

#include "analysis/settling.hpp"
#include "analysis/study.hpp"

#include <numeric>

namespace epifront {
namespace {

Indices presumed_seeds(const Dynamics& dynamics, const Survey& survey) {
  const Indices& infected = dynamics.infected();
  Indices seeds = survey.introduced;
  std::erase_if(seeds, [&](std::size_t s) { return !holds(infected, s); });
  if (survey.followed && (infected.empty() || holds(seeds, *survey.followed))) return {*survey.followed};
  if (!seeds.empty()) return seeds;
  if (survey.followed && holds(infected, *survey.followed)) return {*survey.followed};
  if (!infected.empty()) return infected;
  seeds.resize(dynamics.size());
  std::iota(seeds.begin(), seeds.end(), 0);
  return seeds;
}

/// Of some places, that with the least of the seeds, and then the farthest from the first place left out.
LandChoice remotest(const Survey& survey, const Indices& places, const Indices& seeds) {
  std::size_t left_out = 0;
  while (left_out < places.size() && places[left_out] == left_out)
    ++left_out;
  if (left_out == survey.places.size()) left_out = 0;
  const std::size_t place = std::ranges::min(places, {}, [&](std::size_t k) {
    return std::pair(part(survey.places[k], seeds).lpNorm<1>(),
                     -std::abs(static_cast<double>(k) - static_cast<double>(left_out)));
  });
  return {place,
          {.land = survey.places[place], .seeds = seeds, .followed = survey.followed, .level = survey.level}};
}

/// Whether the seeds grow on the land, with the followed species on one side or the other.
bool can_be_invaded(const Invasions& invasions, const Outset& outset) {
  try {
    const Vector state = invasions.rest(outset);
    const Invasion invasion = invasions.arriving(state, outset.seeds);
    const bool has_faded =
        outset.followed && outset.land[*outset.followed] != 0 && state[*outset.followed] == 0;
    return !has_faded && invasion.grows();
  } catch (const NoAnswer&) {
    return false;
  }
}

/// Where two parts of the land come to different stable states, which no conserved total sets apart. The
/// land ahead is the larger part, and the seeds are the species that differ.
std::optional<LandChoice> between_stable_states(const Dynamics& dynamics, const Survey& survey,
                                                const Indices& varied) {
  constexpr double same_share = 1e-6;
  const auto amount = [&](std::size_t k) { return part(survey.places[k], varied).lpNorm<1>(); };
  Indices order(survey.places.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, {}, amount);
  const std::size_t usual = order[order.size() / 2];
  const bool is_low = amount(order.back()) - amount(usual) > amount(usual) - amount(order.front());
  const Vector& land = survey.places[usual];
  const Vector& seed = survey.places[is_low ? order.back() : order.front()];
  dynamics.require_uniform(dynamics.model().rates());
  const Subsystem ahead(dynamics, land, {});
  const Vector weighted = ahead.conserved() * part(Vector(seed - land), ahead.free());
  if (seed == land || !weighted.isZero(same_share * survey.peaks.maxCoeff())) return std::nullopt;
  const Vector rest = settle(ahead, Patience::little);
  const Vector other = settle(Subsystem(dynamics, seed, {}), Patience::little);
  Indices differing = ahead.free();
  std::erase_if(differing, [&](std::size_t s) {
    return std::abs(rest[s] - other[s]) <= same_share * std::abs(rest[s]);
  });
  if (differing.empty() || part(rest, varied).isZero(0) ||
      stability_of(ahead.spectrum(rest)) != Stability::stable)
    return std::nullopt;
  return LandChoice{usual,
                    {.land = land,
                     .seeds = differing,
                     .followed = survey.followed,
                     .level = survey.level,
                     .other_state = other}};
}

} // namespace

Indices lacking_at(const Survey& survey, const Vector& place) {
  constexpr double trace_of_the_peak = 1e-6;
  Indices lacking = survey.introduced;
  std::erase_if(lacking,
                [&](std::size_t s) { return std::abs(place[s]) > trace_of_the_peak * survey.peaks[s]; });
  return lacking;
}

LandChoice choose_land(const Invasions& invasions, const Survey& survey) {
  std::map<Indices, Indices> places_lacking;
  for (std::size_t k = 0; k < survey.places.size(); ++k)
    places_lacking[lacking_at(survey, survey.places[k])].push_back(k);
  places_lacking.erase(Indices());

  const Indices& infected = invasions.dynamics().infected();
  LandChoice best;
  std::tuple<bool, bool, bool, std::size_t> best_merit;
  for (const auto& [seeds, places] : places_lacking) {
    LandChoice choice = remotest(survey, places, seeds);
    choice.outset.land(seeds).setZero();
    const bool lacks_infection = std::ranges::find_first_of(seeds, infected) != seeds.end();
    const bool lacks_followed = survey.followed && holds(seeds, *survey.followed);
    // A healthy species that is missing in places, as the vaccinated are, is a seed only if it can invade.
    const bool is_surely_seeded = lacks_infection || lacks_followed || infected.empty();
    const bool is_open =
        (places_lacking.size() > 1 || !is_surely_seeded) && can_be_invaded(invasions, choice.outset);
    const std::tuple merit(is_open, lacks_infection, lacks_followed, places.size());
    if (!(is_open || is_surely_seeded) || merit <= best_merit) continue;
    best_merit = merit;
    best = std::move(choice);
  }
  if (!best.outset.seeds.empty()) return best;
  const Indices presumed = presumed_seeds(invasions.dynamics(), survey);
  if (share_a_species(presumed, survey.introduced)) {
    const Answer<std::optional<LandChoice>> step(
        [&] { return between_stable_states(invasions.dynamics(), survey, presumed); });
    if (const std::optional<LandChoice> found = step ? *step : std::nullopt) return *found;
  }
  Indices everywhere(survey.places.size());
  std::iota(everywhere.begin(), everywhere.end(), 0);
  return remotest(survey, everywhere, presumed);
}

} // namespace epifront
