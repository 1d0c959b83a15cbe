// The state at the start.
#pragma once

#include "solver/cells/environment.hpp"
#include "solver/cells/equations.hpp"

namespace epifront {

/// The state that `initial.base` names, as a function of some expressions' values in a cell.
struct BaseState {
  std::vector<Expr> inputs;
  /// Gives a value for each species. `place` describes the cell, for the InputError that it may throw.
  std::function<std::vector<double>(const std::vector<double>& values,
                                    const std::function<std::string()>& place)>
      state;
};

/// At the clock's time. Collective; throws InputError for a value that a species cannot have.
Planes initial_state(const Environment& environment, const Equations& equations, const BaseState& base);

} // namespace epifront
