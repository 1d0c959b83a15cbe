// One Rosenbrock-W step whose matrix is a product of three cheap factors (Hundsdorfer & Verwer):
//
//   I - tau W = (I - tau J) (I - tau A_x) (I - tau A_y),   tau = gamma h
//
// J is each cell's reaction block, and the A are the linear fluxes along the grid lines. A stage has two
// sweeps over the rows. The forward one forms the right side and solves for J, for x, and forward for y. The
// backward one finishes y and forms the next stage's state, for the species that others read.
//
// Where it can, the next stage's forward sweep runs the same way as that backward sweep, a few rows behind
// it. The two are then one pass over memory. Ranks that share a side run opposite ways, so that they need
// each other's edges at the same time.
#pragma once

#include "meshes/ghost_exchange.hpp"
#include "solver/discretisation.hpp"
#include "solver/methods/row_forecast.hpp"
#include "solver/methods/tableau.hpp"
#include "solver/transport/line_solver.hpp"

namespace epifront {

class FactoredStep {
public:
  explicit FactoredStep(Discretisation& problem);
  FactoredStep(const FactoredStep&) = delete;
  FactoredStep& operator=(const FactoredStep&) = delete;
  ~FactoredStep() = default;

  /// Computes the state at t + h, and keeps the present one. Returns the error in units of the tolerance:
  /// above 1 for a negative value too, and infinite for one that is not finite. Collective.
  double attempt(double t, double h);
  /// What the last attempt did to each species.
  [[nodiscard]] std::span<const StepSpread> spreads() const { return spreads_; }
  /// Makes the last attempt the state.
  void accept();

  /// For an adjoint: works out the k_i of all stages but the last. Collective.
  void find_early_increments(double t, double h);
  [[nodiscard]] const Planes& early_increment(int stage) const { return increments_[stage]; }

private:
  /// That of the stage's forward sweep.
  [[nodiscard]] RowOrder order_of(int stage) const;
  /// Null without movement in 2-D.
  LineSolver* lines_along_y(int stage);
  [[nodiscard]] RowForecast forecast_of(int stage) const;

  /// All of a stage but its backward sweep, with that of the stage before.
  void take_stage(int stage, double t, double h);
  void begin_stage(int stage, double h);
  void sweep_forward(int stage, GhostExchange& ghosts);
  /// Makes ready all that the fluxes read in the row at this place.
  void supply_neighbours(int stage, int place, GhostExchange& ghosts);
  /// Takes the backward sweep of the stage before on to that many rows, and sends the edges that it passes.
  void form_state(int stage, int rows, GhostExchange& ghosts);
  void react(int stage, int local_j);
  void list_upcoming(int stage, int local_j);
  /// For the rows from `first_j` that the x lines take together: back along x, and forward along y.
  void finish_batch(int stage, std::size_t m, int first_j);
  void sweep_back(int stage);
  void complete_row(int stage, int local_j);
  void finish(std::size_t species, int local_j);
  double* increment(int stage, std::size_t species, int local_j);
  [[nodiscard]] std::ptrdiff_t row_stride(int stage) const { return increments_[stage].row_stride(); }
  double judge(double h);

  Discretisation& problem_;
  const std::vector<std::size_t>& moving_;
  bool joins_sweeps_;
  std::vector<std::size_t> stage_planes_;                ///< By species: its plane in the stage's state.
  std::vector<std::size_t> moving_planes_;               ///< Those of the moving species.
  std::vector<std::optional<std::size_t>> moving_index_; ///< By species.
  std::vector<CellProgram> stages_;
  std::vector<LineSolver> lines_; ///< Along x, then along y for each order in turn.
  /// The k_i. The first ends as the new state. The last is stored for the moving species only.
  std::array<Planes, Tableau::stages> increments_;
  Planes stage_state_;  ///< Of the staged species.
  int rows_formed_ = 0; ///< Of that state, in the present stage.
  Planes row_;          ///< By species: what movement adds in one row, or the last k of one that is still.
  std::vector<RowForecast> forecasts_; ///< By stage.
  std::vector<strip::Upcoming> upcoming_;
  std::vector<RowSummary> summaries_;
  Extremes extremes_;
  std::vector<StepSpread> spreads_;
};

} // namespace epifront
