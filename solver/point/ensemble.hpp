// Many runs of a 0-D case with other values of some parameters, side by side in the lanes of the strip
// machine.
#pragma once

#include "inputs/case.hpp"
#include "meshes/planes.hpp"
#include "models/strip_program.hpp"
#include "solver/point/lane_step.hpp"
#include "solver/point/point_history.hpp"

namespace epifront {

/// Each lane has its own steps, so a run's result does not depend on which others go with it. The method is
/// explicit, and gives up on all that is hard. Simulation then gives the answer, or the reason why there is
/// none.
class Ensemble {
public:
  static constexpr std::size_t lanes = strip::strip_cells;

  /// Whether PointSolver would, nothing but its events and outputs reads the time, and it starts from its own
  /// values.
  static bool serves(const Case& problem, const std::vector<std::size_t>& free);

  /// The case must outlive it.
  Ensemble(const Case& problem, const std::vector<std::size_t>& free);

  /// For up to `lanes` lists of the free parameters' values. Each is run twice, the second time less
  /// carefully. It has no result where the two disagree, as in chaos, or where the method gives up.
  std::vector<std::optional<PointHistory>> run(std::span<const std::vector<double>> points);

private:
  struct Lane {
    PointHistory history = {};
    double proposal = 0;
    int attempts = 0;
    bool has_given_up = false;
  };

  [[nodiscard]] StripProgram compiled(std::span<const Expr> on_rows) const;
  [[nodiscard]] std::vector<Expr> in_lane_terms(std::span<const Expr> exprs) const;
  std::vector<Lane> run_once(std::span<const std::vector<double>> points, double rtol, double longest_step);
  void evaluate(StripProgram& program, std::size_t outputs);
  void start(std::span<const std::vector<double>> points);
  void apply_event(std::size_t index);
  void restart();
  void advance(double stop);
  bool plan_steps(double stop);
  void judge_step(std::size_t lane, double stop);
  void find_crests(std::size_t lane);
  void take_results();
  void record(std::size_t first_row, std::vector<double> PointHistory::*list, std::size_t times);
  double& now(std::size_t row, std::size_t lane) { return rows_.row(row, 0)[lane]; }
  double& next(std::size_t row, std::size_t lane) { return results_.row(row, 0)[lane]; }

  const Case& problem_;
  double longest_step_ = 0;
  std::vector<std::size_t>
      kept_; ///< The parameters that are a lane's values: the free ones, then those that events set.
  std::size_t free_count_;
  LaneEquations equations_;
  LaneLayout layout_;
  StripProgram step_;
  StripProgram restart_;
  StripProgram start_;               ///< The state, then the values.
  StripProgram parameters_;          ///< All of the model's.
  std::vector<StripProgram> events_; ///< Each gives what its targets become.
  Planes rows_;
  Planes results_;
  std::vector<Lane> lanes_;
};

} // namespace epifront
