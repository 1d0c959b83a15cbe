#include "analysis/equilibria.hpp"

#include "analysis/presence.hpp"
#include "analysis/sampling.hpp"
#include "analysis/seeds.hpp"
#include "analysis/settling.hpp"

#include <algorithm>
#include <random>

namespace epifront {
namespace {

/// Roots that are not isolated count as one.
bool is_same_root(const Equilibrium& known, const Balance::Root& root) {
  constexpr double same_within = 1e-5;
  return (known.coordinates - root.coordinates).isZero(same_within) ||
         (!known.is_isolated && !root.is_isolated);
}

/// Where a species tends to zero, its own equation can balance to round-off without a root there.
bool is_false_root(const Balance::Root& root, const Vector& landmark) {
  constexpr double vanishing_share = 1e-9;
  return !root.is_isolated &&
         root.coordinates.minCoeff() < std::log(vanishing_share * typical_sizes(landmark).maxCoeff());
}

/// Where the start dies out, as below an Allee threshold, it says nothing of how large a state may be.
std::vector<Vector> ladder_of_sizes(const Vector& start) {
  constexpr int lowest_decade = -12;
  constexpr int highest_decade = 12;
  std::vector<Vector> states;
  for (int decade = lowest_decade; decade <= highest_decade; ++decade)
    states.emplace_back(std::pow(10.0, decade) * typical_sizes(start));
  return states;
}

} // namespace

EquilibriumSearch::EquilibriumSearch(const Study& study) : study_(study) {
  study.require_uniform_rates();
  const Dynamics& dynamics = study.dynamics();
  const PresentSets present = present_sets(dynamics, study.start());
  has_every_set_ = present.is_every_set;
  for (const Indices& set : present.sets)
    balances_.emplace_back(dynamics, set, [&study] { return study.start(); });
}

std::string EquilibriumSearch::omission() const {
  if (has_every_set_) return "";
  return "too many sets of species can live without the others, so equilibria were sought only with all the "
         "healthy species of the start, and with one infection or all";
}

/// Each species is put some powers of ten from the landmark's value, or from its largest where it has none.
Vector EquilibriumSearch::guess(const Vector& landmark, int number) const {
  // All in powers of ten.
  constexpr double most_above = 2;
  constexpr double span_about_a_value = 8;
  constexpr double deepest = 8;
  constexpr double span_about_the_depth = 4;
  constexpr double most_above_if_signed = 3;
  std::mt19937_64 random(number);
  const auto uniform = [&] { return unit_number(random()); };
  const double largest = typical_sizes(landmark).maxCoeff();
  const double spread = uniform();
  const double depth = deepest * uniform();
  Vector state(landmark.size());
  for (Eigen::Index s = 0; s < state.size(); ++s) {
    const double decades = landmark[s] != 0 ? spread * (most_above - span_about_a_value * uniform())
                                            : -depth + span_about_the_depth * spread * (uniform() - 0.5);
    state[s] = (landmark[s] != 0 ? std::abs(landmark[s]) : largest) * std::pow(10.0, decades);
    if (!study_.model().species[s].nonnegative)
      state[s] = (2 * uniform() - 1) * largest * std::pow(10.0, most_above_if_signed * spread);
  }
  return state;
}

std::vector<Equilibrium> EquilibriumSearch::find(int starts, std::vector<Vector> landmarks) const {
  const Dynamics& dynamics = study_.dynamics();
  landmarks.push_back(study_.start());
  if (const Answer<Vector> healthy(
          [&] { return disease_free_state(dynamics, study_.start(), Patience::little); });
      healthy)
    landmarks.push_back(*healthy);
  if (const Answer<Vector> rest([&] {
        return settle(Subsystem(dynamics, with_infection(dynamics, study_.start()), {}), Patience::little);
      });
      rest)
    landmarks.push_back(*rest);

  const bool has_no_size = dynamics.infected().empty() ||
                           std::ranges::any_of(landmarks, [](const Vector& each) { return each.isZero(0); });
  const std::vector<Vector> ladder = has_no_size ? ladder_of_sizes(study_.start()) : std::vector<Vector>();
  std::vector<Equilibrium> found;
  constexpr int fewest_starts_each = 12;
  const int afforded = static_cast<int>(starts * search_effort(dynamics));
  const int each = std::max(fewest_starts_each, afforded / std::max(1, static_cast<int>(balances_.size())));
  for (const Balance& balance : balances_) {
    const std::size_t first = found.size();
    for (int number = 0; number < each + std::ssize(ladder); ++number) {
      const bool is_rung = number >= each;
      const Vector& landmark = is_rung ? ladder[number - each] : landmarks[number % landmarks.size()];
      const auto root = balance.solve(balance.coordinates(
          is_rung || number < std::ssize(landmarks) ? landmark : guess(landmark, number)));
      if (!root) continue;
      const bool is_known = std::any_of(found.data() + first, found.data() + found.size(),
                                        [&](const Equilibrium& known) { return is_same_root(known, *root); });
      if (is_known || is_false_root(*root, landmark) || (is_rung && !root->is_isolated)) continue;
      found.push_back(describe_equilibrium(balance, root->coordinates));
      found.back().is_other_community = is_other_community(found.back());
      found.back().is_isolated = root->is_isolated;
    }
  }
  std::ranges::stable_sort(found, {}, [&](const Equilibrium& equilibrium) {
    return std::pair(equilibrium.stability,
                     -part(equilibrium.balance->state(equilibrium.coordinates), dynamics.infected()).sum());
  });
  return found;
}

bool EquilibriumSearch::is_other_community(const Equilibrium& equilibrium) const {
  const Dynamics& dynamics = study_.dynamics();
  if (dynamics.infected().empty()) return false;
  const Balance& balance = *equilibrium.balance;
  const Vector start = study_.start();
  const Indices reachable = Subsystem(dynamics, with_infection(dynamics, start), {}).free();
  Indices missing;
  std::ranges::set_difference(Subsystem(dynamics, start, dynamics.infected()).free(), balance.present(),
                              std::back_inserter(missing));
  const Matrix jacobian = dynamics.jacobian(balance.state(equilibrium.coordinates));
  return !std::ranges::includes(reachable, balance.present()) ||
         spectral_abscissa(part(jacobian, missing, missing)) > 0;
}

Equilibrium describe_equilibrium(const Balance& balance, const Vector& coordinates) {
  const Subsystem& whole = balance.whole();
  const Vector state = balance.state(coordinates);
  Equilibrium result;
  result.balance = &balance;
  result.coordinates = coordinates;
  result.spectrum = whole.spectrum(state);
  result.round_off = balance.present() == whole.free() ? round_off_of(result.spectrum)
                                                       : round_off_at(whole.dynamics(), state);
  result.stability = stability_of(result.spectrum, result.round_off);
  result.state = whole.without_counters(state);
  return result;
}

} // namespace epifront
