#include "analysis/equilibria.hpp"

#include "analysis/sampling.hpp"
#include "analysis/seeds.hpp"
#include "analysis/settling.hpp"

#include <algorithm>
#include <random>

namespace epifront {
namespace {

/// The species that are present once these are.
Indices closure(const Dynamics& dynamics, const Vector& sizes, const Indices& seeded) {
  Vector start = Vector::Zero(sizes.size());
  set_part(start, seeded, part(sizes, seeded));
  return Subsystem(dynamics, start, {}).free();
}

/// Every set that nothing outside it is fed by, from the smallest up.
std::vector<Indices> closed_sets(const Dynamics& dynamics, const Vector& start) {
  constexpr std::size_t most = 512;
  const Vector sizes = typical_sizes(start);
  const Indices all = Subsystem::whole(dynamics, start).free();
  Indices always;
  std::ranges::copy_if(all, std::back_inserter(always),
                       [&](std::size_t s) { return !dynamics.model().species[s].nonnegative; });
  std::vector<Indices> sets{closure(dynamics, sizes, always)};
  for (std::size_t next = 0; next < sets.size(); ++next) {
    for (const std::size_t s : all) {
      Indices seeded = sets[next];
      if (std::ranges::count(seeded, s) > 0) continue;
      seeded.push_back(s);
      if (Indices set = closure(dynamics, sizes, seeded); std::ranges::count(sets, set) == 0)
        sets.push_back(std::move(set));
      if (sets.size() > most)
        throw NoAnswer(
            "more than 512 sets of species can live without the others, which is too many to search");
    }
  }
  return sets;
}

bool holds_infection(const Dynamics& dynamics, const Indices& set) {
  return std::ranges::find_first_of(set, dynamics.infected()) != set.end();
}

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

} // namespace

EquilibriumSearch::EquilibriumSearch(const Study& study) : study_(study) {
  study.require_uniform_rates();
  const Dynamics& dynamics = study.dynamics();
  for (const Indices& set : closed_sets(dynamics, study.start()))
    if (dynamics.infected().empty() || holds_infection(dynamics, set))
      balances_.emplace_back(dynamics, set, [&study] { return study.start(); });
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

std::vector<Equilibrium> EquilibriumSearch::find(int starts) const {
  const Dynamics& dynamics = study_.dynamics();
  std::vector<Vector> landmarks{study_.start()};
  if (const Answer<Vector> healthy(
          [&] { return disease_free_state(dynamics, study_.start(), Patience::little); });
      healthy)
    landmarks.push_back(*healthy);
  if (const Answer<Vector> rest([&] {
        return settle(Subsystem(dynamics, with_infection(dynamics, study_.start()), {}), Patience::little);
      });
      rest)
    landmarks.push_back(*rest);

  std::vector<Equilibrium> found;
  constexpr int fewest_starts_each = 12;
  const int each = std::max(fewest_starts_each, starts / std::max(1, static_cast<int>(balances_.size())));
  for (const Balance& balance : balances_) {
    const std::size_t first = found.size();
    for (int number = 0; number < each; ++number) {
      const Vector& landmark = landmarks[number % landmarks.size()];
      const auto root = balance.solve(
          balance.coordinates(number < std::ssize(landmarks) ? landmark : guess(landmark, number)));
      if (!root) continue;
      const bool is_known = std::any_of(found.data() + first, found.data() + found.size(),
                                        [&](const Equilibrium& known) { return is_same_root(known, *root); });
      if (is_known || is_false_root(*root, landmark)) continue;
      found.push_back(describe(balance, root->coordinates));
      found.back().is_isolated = root->is_isolated;
    }
  }
  std::ranges::stable_sort(found, {}, [&](const Equilibrium& equilibrium) {
    return std::pair(equilibrium.stability,
                     -part(equilibrium.balance->state(equilibrium.coordinates), dynamics.infected()).sum());
  });
  return found;
}

Equilibrium EquilibriumSearch::describe(const Balance& balance, const Vector& coordinates) const {
  const Dynamics& dynamics = study_.dynamics();
  const Subsystem& whole = balance.whole();
  Equilibrium result;
  result.balance = &balance;
  result.coordinates = coordinates;
  result.state = balance.state(coordinates);
  result.spectrum = whole.spectrum(result.state);
  result.stability = stability_of(result.spectrum, round_off_at(dynamics, result.state));

  if (!dynamics.infected().empty()) {
    const Indices reachable = Subsystem(dynamics, with_infection(dynamics, whole.start()), {}).free();
    Indices missing;
    std::ranges::set_difference(Subsystem(dynamics, whole.start(), dynamics.infected()).free(),
                                balance.present(), std::back_inserter(missing));
    result.is_other_community =
        !std::ranges::includes(reachable, balance.present()) ||
        spectral_abscissa(part(dynamics.jacobian(result.state), missing, missing)) > 0;
  }
  result.state = whole.without_counters(result.state);
  return result;
}

} // namespace epifront
