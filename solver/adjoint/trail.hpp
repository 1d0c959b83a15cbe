// A run that is steered from outside, and what it leaves for its adjoint.
#pragma once

#include "solver/adjoint/snapshots.hpp"
#include "solver/simulation.hpp"

namespace epifront {

/// Some species stand for controls. They are given their values and their rates of change at each knot.
struct Steering {
  std::vector<double> knots; ///< Rising, from the start of the run.
  /// Writes them into a state for any time, as they go on from it.
  std::function<void(double t, Planes& state)> put;
  /// Takes the slopes by what `put` wrote at a knot, and leaves 0 in their place.
  std::function<void(std::size_t knot, Planes& slopes)> take_slopes;

  [[nodiscard]] std::optional<std::size_t> knot_at(double t) const;
};

/// A step, or all the events of one time.
struct Move {
  double t = 0;
  double end = 0;
  std::vector<std::size_t> events = {};
  /// Whether the first event's condition chose the time, which then moves with the state.
  bool is_located = false;
};

struct Trail {
  std::vector<Move> moves;
  std::optional<Snapshots> snapshots; ///< Only a run that is to be undone needs them.
  std::size_t expected_moves = 0;     ///< For placing them. More or fewer only cost time.

  [[nodiscard]] std::vector<double> step_ends() const;
};

/// Takes a simulation from its start to its end, and adds to the trail. Steps land on the knots, and on the
/// `stops`, which rise. `watch` is called at each time that it reaches, after the events. The steering must
/// have been put into the starting state. Collective; throws Error.
void steer(Simulation& simulation, const Case& problem, const Steering& steering,
           std::span<const double> stops, const std::function<void()>& watch, Trail& trail);

} // namespace epifront
