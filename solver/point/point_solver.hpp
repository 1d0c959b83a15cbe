// A 0-D case, compiled once and run with many values of its parameters at next to no cost for each start.
#pragma once

#include "inputs/case.hpp"
#include "solver/point/dormand_prince.hpp"
#include "solver/steps/timeline.hpp"

namespace epifront {

/// Those of the species and of the cumulative totals.
std::vector<Expr> rates_and_totals(const Case& problem);
std::vector<Expr> initial_expressions(const Case& problem);
/// These parameters, followed by any others that events set.
std::vector<std::size_t> with_those_that_events_set(const Case& problem, std::vector<std::size_t> parameters);

/// It is explicit, and gives up on all that is hard: stiffness, values that are out of range or not finite.
/// Simulation then gives the answer, or the reason why there is none.
class PointSolver {
public:
  /// Whether the case is 0-D with the default method, and has no condition on the state.
  static bool serves(const Case& problem);

  /// `free` are parameters whose values are numbers, as must be those that events set. `readings` are in the
  /// model's terms. The first `plain` species are held to a relative error however small they get, and the
  /// others to a share of their peak. The case must outlive it.
  PointSolver(const Case& problem, const std::vector<std::size_t>& free, std::span<const Expr> readings,
              std::size_t plain, double rtol);
  PointSolver(const PointSolver&) = delete;
  PointSolver& operator=(const PointSolver&) = delete;

  /// With a value for each free parameter. `state` is needed only where the case has a base state. Both
  /// functions return false to give up.
  [[nodiscard]] bool start(std::span<const double> values, std::span<const double> state = {});
  [[nodiscard]] bool advance(double stop);
  /// After the events of the present time.
  void read(std::span<double> results) { evaluate(readings_, t_, state_, results); }

private:
  [[nodiscard]] Tape compiled(std::span<const Expr> exprs) const;
  void evaluate(Tape& tape, double t, std::span<const double> state, std::span<double> results) const;
  void take_parameters();
  bool apply_events();
  double short_of_pulses(Timeline& timeline, double end);
  bool step(double limit);
  [[nodiscard]] double scaled_error() const;
  [[nodiscard]] double resolution(double t) const;

  const Case& problem_;
  std::size_t plain_;
  double rtol_;
  std::vector<std::size_t> kept_; ///< The free parameters, then those that events set.
  std::vector<Expr> meanings_;    ///< Of all parameters, in terms of those.
  std::vector<Expr> rate_exprs_;
  std::vector<Symbol> inputs_; ///< The species, the time, the series, and the kept parameters.
  Tape rates_;
  Tape readings_;
  Tape initial_;
  Tape parameters_;
  std::vector<Tape> events_; ///< Each gives whether it applies, and its values.
  DormandPrince method_;

  std::vector<double> values_; ///< Of the kept parameters.
  std::optional<Timeline> timeline_;
  std::vector<double> state_;
  std::vector<double> peaks_;
  double t_ = 0;
  double proposal_ = 0;
  double smooth_until_ = 0;
  double unseen_level_ = 0; ///< Below which a species that is just appearing need not be accurate.
  Interval clock_range_;
  std::size_t next_event_ = 0;
  int steps_ = 0;
  int stiffness_ = 0; ///< Rises with each step at the limit of stability, and falls with each other.
};

} // namespace epifront
