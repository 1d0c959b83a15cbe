#include "studies/settings/linear_run.hpp"

#include "analysis/local_rest.hpp"
#include "analysis/seeds.hpp"
#include "analysis/study.hpp"
#include "solver/cells/events.hpp"
#include "studies/run/local_analysis.hpp"
#include "studies/settings/case_edits.hpp"

#include <fmt/format.h>
#include <numeric>

namespace epifront {
namespace {

SolverSettings settings_for(const Case& problem, const LinearOptions& options) {
  SolverSettings settings;
  settings.rtol = settings.default_rtol = options.rtol;
  settings.follows_troughs = true;
  if (options.step_ends.empty()) return settings;
  double longest = 0;
  double from = problem.start;
  for (const double end : options.step_ends)
    longest = std::max(longest, end - std::exchange(from, end));
  settings.dt = longest;
  settings.replays_steps = true;
  return settings;
}

/// The tolerance takes its sizes from the first state.
Planes first_state(const Case& problem, const SmallInfection& infection, const Domain& domain,
                   const CellValues& healthy) {
  Planes state = domain.make_planes(problem.model.species.size());
  const std::size_t width = healthy.size() / std::max<std::size_t>(count_active_cells(domain), 1);
  std::size_t first = 0;
  for_active_cells(domain, [&](int i, int j) {
    for (std::size_t k = 0; k < infection.healthy.size(); ++k)
      state.row(infection.healthy[k], j)[i] = healthy[first + k];
    first += width;
  });
  return state;
}

CellValues near_mean_rest(const Case& problem, const SmallInfection& infection, const Venue& venue) {
  constexpr double share_as_given = 1e-9; // So that no species is missing.
  CellValues start = healthy_start(problem, infection, venue, HealthyStart::as_given);
  try {
    const CellValues rest =
        healthy_start(with_mean_rates(problem), infection, venue, HealthyStart::at_local_rest);
    std::ranges::transform(rest, start, start.begin(),
                           [](double a, double b) { return std::lerp(a, b, share_as_given); });
    return start;
  } catch (const RunError&) {
    return start;
  }
}

} // namespace

void Venue::heed_interruption() const {
  if (ranks().any(listener.is_interrupted())) throw Interrupted();
}

CellValues healthy_start(const Case& problem, const SmallInfection& infection, const Venue& venue,
                         HealthyStart kind) {
  if (kind == HealthyStart::near_mean_rest) return near_mean_rest(problem, infection, venue);
  Dynamics dynamics(problem.model);
  const std::vector<Expr>& start = problem.initial.local_seed;
  const Dynamics::Function given(dynamics, start);
  LocalRest rest(dynamics, start, LocalRest::Kind::disease_free);
  const Indices varying = kind == HealthyStart::as_given ? dynamics.varying_inputs(start) : rest.varying();
  const auto state_of_cell = [&](const std::vector<double>& values,
                                 const std::function<std::string()>& place) {
    set_some_inputs(dynamics, varying, values);
    const Answer<Vector> state([&] {
      const Vector zeros = Vector::Zero(static_cast<Eigen::Index>(dynamics.size()));
      return kind == HealthyStart::as_given ? without_infection(dynamics, given(zeros)) : rest();
    });
    if (!state) throw RunError(fmt::format("without infection{}, {}", place(), state.reason()));
    return std::vector<double>(state->begin(), state->end());
  };
  Planes state = starting_state(linear_case(problem, infection, 1), venue.landscape,
                                {input_expressions(dynamics, varying), state_of_cell});
  return read_cells(venue.domain(), planes_of(state, infection.healthy));
}

std::vector<double> halved_steps(double start, const std::vector<double>& ends) {
  std::vector<double> times;
  for (const double end : ends)
    times.insert(times.end(), {std::midpoint(std::exchange(start, end), end), end});
  return times;
}

LinearRun::LinearRun(const Case& problem, const SmallInfection& infection, const Venue& venue,
                     const CellValues& healthy, LinearOptions options)
    : problem_(linear_case(problem, infection, options.birth_share)), venue_(venue),
      options_(std::move(options)),
      simulation_(problem_, venue.landscape, first_state(problem_, infection, venue.domain(), healthy),
                  settings_for(problem_, options_), PetscOptions::ignored),
      healthy_(planes_of(simulation_.state_to_change(), infection.healthy)),
      infection_(planes_of(simulation_.state_to_change(), infection.species)) {
  for (const std::size_t s : infection.healthy)
    is_nonnegative_.push_back(problem_.model.species[s].nonnegative);
  const CheckpointArrays arrays = simulation_.arrays();
  for (const std::string& name : adjustable_field_names(problem_)) {
    healthy_.push_back({arrays.at(name), 0});
    is_nonnegative_.push_back(false);
  }
  if (venue.ranks().any(healthy.size() != healthy_.size() * count_active_cells(venue.domain())))
    take_earlier_events(infection);
  else
    set_healthy(healthy);
  const Indices& moving = simulation_.equations().moving;
  for (std::size_t m = 0; m < moving.size(); ++m)
    if (problem_.model.species[moving[m]].infected) simulation_.transport().make_linear(m, options_.tail);
}

void LinearRun::take_earlier_events(const SmallInfection& infection) {
  const std::vector<PlaneOf> species = planes_of(simulation_.state_to_change(), infection.healthy);
  const CellValues start = read_cells(venue_.domain(), species);
  double last = -INFINITY;
  for (const auto& [t, event] : problem_.schedule) {
    if (t >= problem_.start || t == std::exchange(last, t)) continue;
    simulation_.rewind(t);
    simulation_.apply_events();
    write_cells(venue_.domain(), start, species);
  }
  simulation_.rewind(problem_.start);
}

CellValues LinearRun::evaluate(std::span<const Expr> exprs) {
  if (exprs.empty()) return {};
  Planes values = simulation_.evaluate(exprs);
  return read_cells(venue_.domain(), planes_of(values));
}

CellValues LinearRun::rates(const Indices& species) {
  Planes values = simulation_.rates(simulation_.time(), simulation_.state_to_change());
  return read_cells(venue_.domain(), planes_of(values, species));
}

void LinearRun::rescale_infection() {
  constexpr double widest_factor = 64;
  double peak = 0;
  for (const PlaneOf& each : infection_)
    peak = std::max(peak, simulation_.tolerance().peak(each.plane));
  if (!(peak > 0) || (peak < widest_factor && peak > 1 / widest_factor)) return;
  CellValues values = infection();
  const double largest = scale_to_one(venue_.ranks(), values);
  if (largest > 0) log_scale_ += std::log(largest);
  set_infection(values);
  simulation_.take_state();
}

double LinearRun::go_through_period(const std::function<void()>& look) {
  constexpr std::size_t most_steps = 100'000;
  venue_.heed_interruption();
  const double end = problem_.end.value_or(problem_.start);
  simulation_.rewind(problem_.start);
  taken_.clear();
  log_scale_ = 0;
  auto next_end = options_.step_ends.begin();
  while (true) {
    if (look) look();
    if (simulation_.time() >= end) return log_scale_;
    simulation_.apply_events();
    rescale_infection();
    next_end =
        std::find_if(next_end, options_.step_ends.end(), [&](double t) { return t > simulation_.time(); });
    simulation_.step(next_end == options_.step_ends.end() ? end : *next_end);
    taken_.push_back(simulation_.time());
    if (options_.step_ends.empty() && taken_.size() > most_steps)
      throw NoAnswer(fmt::format("one period takes over {} time steps", most_steps));
  }
}

} // namespace epifront
