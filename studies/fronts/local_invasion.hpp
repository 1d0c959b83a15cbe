// The infected species' equations in one cell, made linear and averaged over a spell.
#pragma once

#include "analysis/local_rest.hpp"
#include "analysis/waves.hpp"
#include "studies/fronts/cell_sampler.hpp"

namespace epifront {

class LocalInvasion {
public:
  /// `model` is the case's, with the parameters that events set in terms of their fields. All must outlive
  /// it.
  LocalInvasion(const Case& problem, const Domain& domain, const Model& model);

  [[nodiscard]] bool movement_varies_in_time() const { return movement_.varies_in_time(); }

  /// The drift of a species along an axis in each of some cells, at the simulation's time. Collective.
  std::vector<double> drifts(std::size_t species, int axis, std::span<const GlobalCell> cells,
                             Simulation& simulation);

  /// Chooses the cell for the functions below. Collective.
  void move_to(GlobalCell cell, Simulation& simulation);

  /// The equations of a small infection, with the healthy species at rest. Throws NoAnswer.
  Invasion small(Spell spell);
  /// Those, and then the equations of larger infections in equal steps up to `largest`. Each matrix times its
  /// infection gives that infection's rates, so one that grows best in numbers is not underrated.
  std::vector<Invasion> by_size(Spell spell, const Vector& largest);

private:
  void set_varying(const Vector& values);
  Vector rest_at_mean(const std::vector<Vector>& inputs);
  Matrix mean_jacobian(const std::vector<Vector>& inputs, const Vector& state);

  Dynamics dynamics_;
  LocalRest rest_;
  Indices varying_;
  CellSampler inputs_;
  CellSampler movement_; ///< See infected_movement.
};

} // namespace epifront
