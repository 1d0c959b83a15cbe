// The solver on a linear case, with its state as lists. All that is not const is collective.
#pragma once

#include "analysis/dispersion.hpp"
#include "epifront/listener.hpp"
#include "solver/simulation.hpp"
#include "studies/settings/cell_values.hpp"
#include "studies/settings/small_infection.hpp"

namespace epifront {

/// Where an analysis takes place, and for whom.
struct Venue {
  const Landscape& landscape;
  Listener& listener;

  [[nodiscard]] const Domain& domain() const { return landscape.domain; }
  [[nodiscard]] const Ranks& ranks() const { return landscape.domain.ranks(); }
  /// Throws Interrupted if the caller has given up. Collective.
  void heed_interruption() const;
};

/// How the healthy species start in each cell: as the case has them, with those infected counted as
/// susceptible, or at the rest that the cell would come to from there by itself. Near the rest of its mean
/// rates over the period, if it has one, a resident infection is spared its first deep troughs.
enum class HealthyStart : std::uint8_t { as_given, at_local_rest, near_mean_rest };
/// A value for each of the infection's healthy species. Collective; throws Error.
CellValues healthy_start(const Case& problem, const SmallInfection& infection, const Venue& venue,
                         HealthyStart kind);

struct LinearOptions {
  double birth_share = 1;
  Decay tail = {};
  double rtol = 1e-6;
  /// The times at which steps end, the last at the case's end. Without them, error control chooses.
  std::vector<double> step_ends = {};
};

/// The ends of steps that are half as long.
std::vector<double> halved_steps(double start, const std::vector<double>& ends);

class LinearRun {
public:
  /// `healthy` is as `healthy_start` or `healthy` gives it. The infection starts at 0.
  LinearRun(const Case& problem, const SmallInfection& infection, const Venue& venue,
            const CellValues& healthy, LinearOptions options);

  Simulation& simulation() { return simulation_; }
  [[nodiscard]] const Case& problem() const { return problem_; }
  [[nodiscard]] const Venue& venue() const { return venue_; }

  /// The healthy species, and then the fields of the parameters that events set.
  CellValues healthy() { return read_cells(venue_.domain(), healthy_); }
  void set_healthy(const CellValues& values) { write_cells(venue_.domain(), values, healthy_); }
  /// For each of a cell's numbers there, whether it may not be negative.
  [[nodiscard]] const std::vector<bool>& is_nonnegative() const { return is_nonnegative_; }
  CellValues infection() { return read_cells(venue_.domain(), infection_); }
  void set_infection(const CellValues& values) { write_cells(venue_.domain(), values, infection_); }

  /// Expressions in the model's terms, and du/dt of some species, in the present state.
  CellValues evaluate(std::span<const Expr> exprs);
  CellValues rates(const Indices& species);

  /// Takes the present state from the case's start to its end. `look` is called at the start and after each
  /// step, before that time's events. The infection is kept near 1 on the way: it returns the logarithm of
  /// the factor that was taken out. Throws NoAnswer where the steps are too many, and Error.
  double go_through_period(const std::function<void()>& look = {});
  /// That logarithm so far.
  [[nodiscard]] double log_scale() const { return log_scale_; }
  /// Those of the last period.
  [[nodiscard]] const std::vector<double>& step_ends() const { return taken_; }

private:
  /// Gives the parameters what the events before the period did to them.
  void take_earlier_events(const SmallInfection& infection);
  void rescale_infection();

  Case problem_;
  Venue venue_;
  LinearOptions options_;
  Simulation simulation_;
  std::vector<PlaneOf> healthy_;
  std::vector<PlaneOf> infection_;
  std::vector<bool> is_nonnegative_;
  std::vector<double> taken_;
  double log_scale_ = 0;
};

} // namespace epifront
