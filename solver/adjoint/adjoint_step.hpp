// The transpose of one factored step: from the slopes of a result by the state after it, those by the state
// before.
//
// Stage i of the step is
//
//   Y = u + sum a_ij k_j,   r = f(Y) + movement(Y) + sum c_ij k_j/h + slope_i h df/dt(u),
//   k_i = (I - tau A_y)^-1 (I - tau A_x)^-1 (I/tau - J(u))^-1 r
//
// and the stages are undone from the last to the first. This is the exact derivative of the step, that of J
// included, but for how A depends on the state. A W-method keeps its order with any A, so that part is as
// small as the step's own error.
#pragma once

#include "solver/cells/pullback.hpp"
#include "solver/methods/factored_step.hpp"

namespace epifront {

class AdjointStep {
public:
  AdjointStep(Discretisation& problem, FactoredStep& forward);

  /// For the step from the present state at t to t + h. `slopes` has a plane for each species. The
  /// environment must have begun that step. Collective.
  void undo(double t, double h, Planes& slopes);

private:
  void prepare(double t, double h, const Planes& slopes);
  void undo_stage(int stage, double h, Planes& slopes);
  Planes& take_stage_state(int stage);
  void gather_inputs(int stage, double h, int local_j, const Planes& stage_state, const Planes& slopes);
  void list_upcoming(int stage, int local_j, const Planes& slopes);
  void run_program(int stage, int local_j, const Planes& slopes);
  void pass_on(int stage, double h, int local_j, Planes& slopes);
  void combine_increments(int stage, const Tableau::Row& weights, const double* start, std::size_t species,
                          int local_j, double* result) const;

  Discretisation& problem_;
  FactoredStep& forward_;
  std::size_t size_;
  std::vector<bool> is_staged_;
  std::vector<std::optional<std::size_t>> moving_index_; ///< By species.
  CellProgram program_;
  MeanPullback means_;
  std::vector<LineSolver> lines_;
  /// The slopes by k_i. Once its stage is undone, each holds those by r for the moving species.
  std::array<Planes, Tableau::stages> by_increments_;
  Planes stage_state_;                          ///< Y, for the staged species.
  Planes by_stage_state_;                       ///< Likewise.
  std::array<std::vector<double>, 2> by_means_; ///< Of Y, and of u.
  Planes inputs_;                               ///< One row of the program's.
  Planes outputs_;                              ///< Likewise.
  Planes zeros_;
  std::vector<strip::Upcoming> upcoming_;
};

} // namespace epifront
