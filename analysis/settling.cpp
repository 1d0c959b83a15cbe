// Newton's method alone could land on any equilibrium. So the equations are followed in time, which picks
// the right one, and Newton's method only adds the last digits.
#include "analysis/settling.hpp"

#include "analysis/balance.hpp"
#include "analysis/seeds.hpp"

#include <algorithm>

namespace epifront {
namespace {

struct Effort {
  int order;        ///< Of the time steps.
  double tolerance; ///< On their relative error.
  double reach;     ///< How near an equilibrium must be to count as reached.
  int steps;
};

constexpr Effort rough_effort{.order = 3, .tolerance = 1e-2, .reach = 2e-2, .steps = 20'000};
constexpr Effort accurate_effort{.order = 6, .tolerance = 1e-10, .reach = 1e-8, .steps = 10'000};
constexpr int steps_with_little_patience = 1000;

struct Step {
  Vector state;
  Vector error;
};

/// The linearly implicit Euler method with 1, 2, ... substeps, extrapolated (Deuflhard).
Step extrapolated_step(const Subsystem& subsystem, const Vector& state, const Vector& rates,
                       const Matrix& jacobian, double h, int order) {
  const Indices& free = subsystem.free();
  std::vector<Vector> table;
  Vector inner = state;
  for (int substeps = 1; substeps <= order; ++substeps) {
    const Matrix solver =
        inverse(Matrix::Identity(jacobian.rows(), jacobian.cols()) * (substeps / h) - jacobian);
    Vector change = solver * rates;
    for (int i = 1; i < substeps; ++i) {
      for (std::size_t k = 0; k < free.size(); ++k)
        inner[free[k]] = state[free[k]] + change[k];
      change.noalias() += solver * part(subsystem.dynamics().rates(inner), free);
    }
    table.push_back(std::move(change));
    for (int k = substeps - 1; k > 0; --k)
      table[k - 1] = table[k] + (table[k] - table[k - 1]) / (static_cast<double>(substeps) / k - 1);
  }
  set_part(inner, free, part(state, free) + table[0]);
  return {inner, table[0] - table[1]};
}

bool is_physical(const Subsystem& subsystem, const Vector& state, const Vector& margin) {
  return std::ranges::none_of(subsystem.free(), [&](std::size_t s) {
    return subsystem.dynamics().model().species[s].nonnegative && state[s] < -margin[s];
  });
}

struct Rest {
  Vector state;
  Stability stability;
};

/// The equilibrium within reach of the state at time t, if the path ends there.
std::optional<Rest> rest_near(const Subsystem& subsystem, const Vector& state, const Vector& peak,
                              double reach, double t) {
  constexpr double undershoot = 1e-12;
  constexpr double start_round_off = 1e-14;
  constexpr double longest_wait_to_leave = 1e20;
  const std::optional<Vector> rest = subsystem.equilibrium_near(state, peak, reach);
  if (!rest || !is_physical(subsystem, *rest, undershoot * peak)) return std::nullopt;
  // A start on an unstable equilibrium, but for round-off, stays there.
  if (t == 0 && (*rest - state).cwiseQuotient(peak).isZero(start_round_off))
    return Rest{*rest, Stability::stable};
  const Stability stability = stability_of(subsystem.spectrum(*rest));
  if (stability != Stability::unstable || t > longest_wait_to_leave) return Rest{*rest, stability};
  return std::nullopt;
}

/// The error of a step from `state`, in tolerances.
double error_of(const Step& step, const Subsystem& subsystem, const Vector& state, const Vector& peak,
                const Effort& effort) {
  constexpr double floor_share_of_reach = 1e-2;
  constexpr double error_if_unphysical = 100;
  if (!step.state.allFinite() || !is_physical(subsystem, step.state, effort.tolerance * effort.reach * peak))
    return error_if_unphysical;
  const Vector size =
      state.cwiseAbs().cwiseMax(step.state.cwiseAbs()) + floor_share_of_reach * effort.reach * peak;
  return step.error.cwiseQuotient(part(size, subsystem.free())).lpNorm<Eigen::Infinity>() / effort.tolerance;
}

/// The next step over the last.
double step_factor(double error, int order) {
  constexpr double safety = 0.9;
  constexpr double least = 0.2;
  constexpr double most = 6;
  return std::clamp(safety * std::pow(error, -1.0 / order), least, most);
}

/// Whether the time or a species has grown past any hope of rest.
bool has_run_away(double t, const Vector& peak) {
  constexpr double latest_time = 1e25;
  constexpr double highest_peak = 1e100;
  return !(t < latest_time && peak.maxCoeff() < highest_peak);
}

Rest follow(const Subsystem& subsystem, const Effort& effort) {
  constexpr double share_for_an_empty_species = 1e-6; // Of its typical size.
  constexpr double first_pace = 0.1;                  // The first step times the fastest rate.
  constexpr double steps_between_looks = 50;
  constexpr double round_off_of_t = 1e-14;
  const Dynamics& dynamics = subsystem.dynamics();
  const Indices& free = subsystem.free();
  Vector state = subsystem.start();
  Vector peak = typical_sizes(state);
  for (const std::size_t s : free)
    if (state[s] == 0) peak[s] *= share_for_an_empty_species;
  double t = 0;
  double h = 0;
  double next_look = 0;
  for (int count = 0; count < effort.steps && !has_run_away(t, peak); ++count) {
    const Vector rates = part(dynamics.rates(state), free);
    if (!rates.allFinite()) throw NoAnswer("the equations give no finite rate on the way to rest");
    if (rates.isZero(0)) return {state, Stability::stable};
    const Matrix jacobian = part(dynamics.jacobian(state), free, free).unaryExpr([](double entry) {
      return std::isfinite(entry) ? entry : 0;
    });
    if (h == 0)
      h = first_pace /
          std::max(jacobian.lpNorm<Eigen::Infinity>(), rates.lpNorm<Eigen::Infinity>() / peak.maxCoeff());
    if (t >= next_look) {
      next_look = std::min(2 * t, t + steps_between_looks * h);
      if (const std::optional<Rest> rest = rest_near(subsystem, state, peak, effort.reach, t)) return *rest;
    }
    const Step step = extrapolated_step(subsystem, state, rates, jacobian, h, effort.order);
    const double error = error_of(step, subsystem, state, peak, effort);
    if (error <= 1) {
      t += h;
      state = step.state;
      peak = peak.cwiseMax(state.cwiseAbs());
    }
    h *= step_factor(error, effort.order);
    if (h < round_off_of_t * t)
      throw NoAnswer("on the way to rest a species blows up or is driven below zero");
  }
  throw NoAnswer("the species never come to rest: they keep growing or oscillating");
}

/// Whether species are missing that would grow there. They were then lost to round-off in a deep trough.
bool has_lost_species(const Subsystem& subsystem, const Vector& state) {
  constexpr double trace = 1e-14;
  const Dynamics& dynamics = subsystem.dynamics();
  const Vector sizes = typical_sizes(subsystem.start());
  Indices lost = subsystem.free();
  std::erase_if(lost, [&](std::size_t s) {
    return !dynamics.model().species[s].nonnegative || state[s] > trace * sizes[s];
  });
  if (part(subsystem.start(), lost).isZero(0)) return false;
  const Matrix block = part(dynamics.jacobian(state), lost, lost);
  return block.allFinite() && stability_of(eigenvalues(block)) == Stability::unstable;
}

/// The stable state with all the free species, which ever smaller outbreaks near.
Vector rest_after_troughs(const Subsystem& subsystem) {
  const Balance balance(subsystem.dynamics(), subsystem.free(), [&] { return subsystem.start(); });
  if (const auto root = balance.solve(balance.coordinates(typical_sizes(subsystem.start())))) {
    Vector state = subsystem.start();
    set_part(state, subsystem.free(), part(balance.state(root->coordinates), subsystem.free()));
    if (stability_of(subsystem.spectrum(state)) == Stability::stable) return state;
  }
  throw NoAnswer("the species never come to rest: one falls below round-off, and would return");
}

} // namespace

Vector settle(const Subsystem& subsystem, Patience patience) {
  Effort effort = rough_effort;
  if (patience == Patience::little) effort.steps = steps_with_little_patience;
  const Rest quick = follow(subsystem, effort);
  if (has_lost_species(subsystem, quick.state)) return rest_after_troughs(subsystem);
  if (patience == Patience::little) return quick.state;
  // Among a continuum of equilibria the end depends on the whole path, which must then be accurate.
  return quick.stability == Stability::stable ? quick.state : follow(subsystem, accurate_effort).state;
}

namespace {

Vector settle_healthy(const Dynamics& dynamics, const Vector& start, Patience patience) {
  try {
    return settle(Subsystem(dynamics, start, dynamics.infected()), patience);
  } catch (const NoAnswer& cause) {
    throw NoAnswer(std::string("without infection, ") + cause.what());
  }
}

Vector checked_free_of_disease(const Dynamics& dynamics, Vector state) {
  const Vector rates = dynamics.rates(state);
  for (std::size_t s = 0; s < dynamics.size(); ++s) {
    const Species& species = dynamics.model().species[s];
    if (!std::isfinite(rates[s]))
      throw NoAnswer("without infection, the rate of " + species.name +
                     " is not a finite number; guard a 0/0 as in if(N > 0, I/N, 0)");
    if (species.infected && rates[s] != 0)
      throw NoAnswer("no state is free of disease: " + species.name +
                     " changes even where every infected species is zero");
  }
  return state;
}

} // namespace

Vector disease_free_state(const Dynamics& dynamics, const Vector& initial, Patience patience) {
  return checked_free_of_disease(dynamics,
                                 settle_healthy(dynamics, without_infection(dynamics, initial), patience));
}

DiseaseFreeMemory::DiseaseFreeMemory(const Dynamics& dynamics) {
  const std::set<Symbol> used = symbols_in(disease_free_inputs(dynamics.model(), {}));
  for (std::size_t k = 0; k < dynamics.input_symbols().size(); ++k)
    if (used.contains(dynamics.input_symbols()[k])) inputs_.push_back(k);
}

Vector DiseaseFreeMemory::operator()(const Dynamics& dynamics, const Vector& initial) {
  const Vector start = without_infection(dynamics, initial);
  const Vector inputs = part(dynamics.inputs(), inputs_);
  if (last_state_.size() == 0 || start != last_start_ || inputs != last_inputs_) {
    last_state_ = settle_healthy(dynamics, start, Patience::full);
    last_start_ = start;
    last_inputs_ = inputs;
  }
  return checked_free_of_disease(dynamics, last_state_);
}

} // namespace epifront
