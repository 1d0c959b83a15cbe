#include "solver/adjoint/trail.hpp"

namespace epifront {
namespace {

double first_after(std::span<const double> times, double t) {
  const auto next = std::ranges::upper_bound(times, t);
  return next != times.end() ? *next : INFINITY;
}

/// Returns whether there were any.
bool record_events(Simulation& simulation, const Case& problem, Trail& trail) {
  const std::size_t scheduled = simulation.scheduled_so_far();
  const std::size_t fired = simulation.firings().size();
  if (!simulation.apply_events()) return false;
  Move move{.t = simulation.time(), .end = simulation.time()};
  for (std::size_t k = scheduled; k < simulation.scheduled_so_far(); ++k)
    move.events.push_back(problem.schedule[k].second);
  move.is_located = move.events.empty() && move.t > problem.start;
  for (const Firing& firing : std::span(simulation.firings()).subspan(fired))
    move.events.push_back(firing.event);
  trail.moves.push_back(std::move(move));
  return true;
}

} // namespace

std::optional<std::size_t> Steering::knot_at(double t) const {
  const auto found = std::ranges::lower_bound(knots, t);
  return found != knots.end() && *found == t ? std::optional<std::size_t>(found - knots.begin())
                                             : std::nullopt;
}

std::vector<double> Trail::step_ends() const {
  std::vector<double> ends;
  for (const Move& move : moves)
    if (move.events.empty()) ends.push_back(move.end);
  return ends;
}

void steer(Simulation& simulation, const Case& problem, const Steering& steering,
           std::span<const double> stops, const std::function<void()>& watch, Trail& trail) {
  const double end = problem.end.value_or(problem.start);
  const auto keep_if_due = [&] {
    if (trail.snapshots && trail.snapshots->next_due(trail.expected_moves + 1) <= trail.moves.size())
      trail.snapshots->push(trail.moves.size(), simulation.state(), simulation.adjustable());
  };
  while (true) {
    keep_if_due();
    if (record_events(simulation, problem, trail)) keep_if_due();
    watch();
    const double t = simulation.time();
    if (t >= end) return;
    if (t > problem.start && steering.knot_at(t)) {
      steering.put(t, simulation.state_to_change());
      simulation.take_state();
    }
    simulation.step(std::min({end, first_after(steering.knots, t), first_after(stops, t)}));
    trail.moves.push_back({.t = t, .end = simulation.time()});
  }
}

} // namespace epifront
