// A plan's figures, from runs that are more accurate than those of the search.
#pragma once

#include "epifront/results.hpp"
#include "studies/control/workbench.hpp"

namespace epifront {

struct Assessment {
  double objective = NAN;
  double spending = NAN;
  double burden = NAN;
  double time_error = NAN; ///< Of the objective, as a share of it.
  double rtol = NAN;       ///< With which it was found.
  Table series = {};       ///< As series.csv.
  Planes burden_map = {};
};

/// Collective; its functions throw Error where a run fails.
class Assessor {
public:
  explicit Assessor(Workbench& bench);

  /// It lowers the tolerance until the objective settles.
  Assessment assess(const Plan& plan) const;
  [[nodiscard]] Assessment at_tolerance(const Plan& plan, double rtol) const;
  /// Whether the objective is only finite because a control keeps a hair's breadth from its bound, as with
  /// log(u).
  [[nodiscard]] bool is_singular(const Plan& plan) const;

private:
  Workbench& bench_;
  ControlledRuns runs_;
};

/// The case's `burden`, or else the objective without the controls' own costs.
Tally burden_tally(const Case& problem);

} // namespace epifront
