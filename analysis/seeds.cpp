#include "analysis/seeds.hpp"

#include "analysis/subsystem.hpp"

#include <algorithm>

namespace epifront {
namespace {

/// Ratios that differ by less are equal but for round-off.
constexpr double same_ratio = 1e-9;

/// A susceptible class, and how much of it makes one unit of an infected species.
struct Origin {
  std::size_t susceptible = 0;
  double amount = 1;
};

/// Finds the origins of the infected species, at the present inputs.
class Origins {
public:
  Origins(const Dynamics& dynamics, Vector state) : dynamics_(dynamics), state_(std::move(state)) {}

  /// How much each class gains for one unit of the species. All are 0 if it is not made of individuals.
  Vector of(std::size_t infected) {
    std::vector<Origin> origins = candidates(infected);
    const auto is_empty = [&](const Origin& origin) { return !(state_[origin.susceptible] > 0); };
    if (!std::ranges::all_of(origins, is_empty)) std::erase_if(origins, is_empty);
    if (origins.size() > 1) keep_most_susceptible(origins);
    // Classes that are equally susceptible share by their sizes.
    const auto size = [&](const Origin& origin) { return is_empty(origin) ? 1 : state_[origin.susceptible]; };
    Vector gains = Vector::Zero(state_.size());
    double total = 0;
    for (const Origin& origin : origins)
      total += size(origin);
    for (const Origin& origin : origins)
      gains[origin.susceptible] = origin.amount * (size(origin) / total);
    return gains;
  }

  /// Whether the species is part of a total that the whole model conserves.
  bool is_in_total(std::size_t species) { return !weights().col(species).isZero(0); }

private:
  /// A row for each conserved total, and a column for each species.
  const Matrix& weights() {
    if (weights_) return *weights_;
    const Subsystem whole = Subsystem::whole(dynamics_, state_);
    weights_ = Matrix::Zero(whole.conserved().rows(), state_.size());
    (*weights_)(Eigen::all, whole.free()) = whole.conserved();
    return *weights_;
  }

  /// The amount of `healthy` that counts in every total as one unit of `infected` does, if there is one.
  std::optional<double> equivalent(std::size_t healthy, std::size_t infected) {
    if (!is_in_total(healthy) || !is_in_total(infected)) return std::nullopt;
    const Vector from = weights().col(healthy);
    const Vector to = weights().col(infected);
    const double amount = from.dot(to) / from.squaredNorm();
    if (!(amount > 0) || !to.isApprox(amount * from, same_ratio)) return std::nullopt;
    return std::abs(amount - 1) < same_ratio ? 1 : amount;
  }

  /// Whether a total holds the class with its infected members, and yet leaves this species out.
  bool is_outside_population(const InfectionRoute& route) {
    return !is_in_total(route.infected) && std::ranges::any_of(dynamics_.infected(), [&](std::size_t other) {
      return equivalent(route.susceptible, other).has_value();
    });
  }

  /// Where the terms leave a doubt, the conserved totals decide. Where there are none, as with deaths that
  /// nothing counts, a species is made of individuals unless more of it arises than is lost.
  std::optional<double> amount_along(const InfectionRoute& route, double yield) {
    if (route.is_one_for_one) return 1;
    if (const auto amount = equivalent(route.susceptible, route.infected)) return amount;
    if (is_outside_population(route) || yield > 1 + same_ratio) return std::nullopt;
    return 1;
  }

  std::vector<Origin> candidates(std::size_t infected) {
    std::vector<Origin> origins;
    const Vector yields = dynamics_.route_yields();
    for (std::size_t k = 0; k < dynamics_.routes().size(); ++k) {
      const InfectionRoute& route = dynamics_.routes()[k];
      if (route.infected != infected) continue;
      if (const auto amount = amount_along(route, yields[k])) origins.push_back({route.susceptible, *amount});
    }
    if (!origins.empty()) return origins;
    // The same flow can be written in two ways that share no term. A total still shows it.
    for (std::size_t s = 0; s < dynamics_.size(); ++s) {
      if (dynamics_.model().species[s].infected || !is_in_total(s) || !(susceptibility()[s] > 0)) continue;
      if (const auto amount = equivalent(s, infected)) origins.push_back({s, *amount});
    }
    return origins;
  }

  /// How much faster infection makes each class lose a member, where all species are of one size.
  const Vector& susceptibility() {
    if (susceptibility_) return *susceptibility_;
    const Vector infected = Vector::Constant(state_.size(), state_.cwiseAbs().mean() / state_.size());
    Vector healthy = infected;
    healthy(dynamics_.infected()).setZero();
    return susceptibility_.emplace((dynamics_.jacobian(healthy) - dynamics_.jacobian(infected)).diagonal());
  }

  void keep_most_susceptible(std::vector<Origin>& origins) {
    const auto rate = [&](const Origin& origin) { return susceptibility()[origin.susceptible]; };
    const double highest = rate(std::ranges::max(origins, {}, rate));
    std::erase_if(origins, [&](const Origin& origin) {
      return rate(origin) < highest - same_ratio * std::abs(highest);
    });
  }

  const Dynamics& dynamics_;
  Vector state_;
  // Most models need neither of these, and a map asks in every cell.
  std::optional<Matrix> weights_;
  std::optional<Vector> susceptibility_;
};

} // namespace

Vector without_infection(const Dynamics& dynamics, const Vector& state) {
  return without_infection(dynamics, state, dynamics.infected());
}

Vector without_infection(const Dynamics& dynamics, const Vector& state, const Indices& infected) {
  Origins origins(dynamics, state);
  Vector healthy = state;
  for (const std::size_t s : infected) {
    if (state[s] > 0) healthy += state[s] * origins.of(s);
    healthy[s] = 0;
  }
  return healthy;
}

Vector with_infection(const Dynamics& dynamics, Vector state) {
  return with_seeds(dynamics, std::move(state), dynamics.infected());
}

Vector with_seeds(const Dynamics& dynamics, Vector state, const Indices& seeds) {
  constexpr double seed_share = 0.01;
  const Vector sizes = typical_sizes(state);
  Origins origins(dynamics, state);
  for (const std::size_t s : seeds) {
    if (state[s] != 0) continue;
    const Vector taken = origins.is_in_total(s) ? origins.of(s) : Vector::Zero(state.size());
    double seed = seed_share * sizes[s];
    for (Eigen::Index k = 0; k < state.size(); ++k)
      if (taken[k] > 0) seed = std::min(seed, seed_share * state[k] / taken[k]);
    state -= seed * taken;
    state[s] = seed;
  }
  return state;
}

} // namespace epifront
