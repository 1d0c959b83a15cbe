// The equations on the grid, with the present state: what every time-stepping method works on.
#pragma once

#include "solver/cells/means.hpp"
#include "solver/steps/crossings.hpp"
#include "solver/transport/transport.hpp"

namespace epifront {

struct Discretisation {
  /// Collective.
  Discretisation(Environment& environment, const Equations& equations, Planes initial,
                 const SolverSettings& settings);

  /// Makes the movement and the means those of `values`, at the clock's time. Collective.
  void take(Planes& values);

  /// Calls `use` with the row number and that row's du/dt, at the clock's time. Collective.
  void for_each_rate(Planes& values, const std::function<void(int, const Planes&)>& use);

  /// Brings all that depends on the adjustable fields up to date. Collective.
  void refresh();

  const Domain& domain;
  Environment& environment;
  const Equations& equations;
  Transport transport;
  Means means;
  Planes state;
  Tolerance tolerance;
  Crossings crossings;
  bool is_step_fixed;
  bool replays_steps;

private:
  CellProgram reactions_;
  Planes row_rates_;
};

/// A way to take steps under a PETSc TS.
class Method {
public:
  Method() = default;
  Method(const Method&) = delete;
  Method& operator=(const Method&) = delete;
  virtual ~Method() = default;

  /// Called around each TSStep. After a step that succeeded, the state and the tolerance are up to date.
  virtual void before_step() {}
  virtual void after_step() {}
  /// Called when something other than a step has changed the state.
  virtual void take_state() {}
};

} // namespace epifront
