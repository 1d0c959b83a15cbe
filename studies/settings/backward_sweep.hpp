// The adjoint of one period on a landscape, at the share of new infections that gives no growth.
//
// With u' = A(h) u for the infection and h' = g(h) for the healthy species, movement included,
//
//     -w' = A^T w,    -m' = (dg/dh)^T m + (d(A u)/dh)^T w,    w . u = 1.
//
// A small change of the rates then changes the growth over a period by the integral of w . d(A u) + m . dg.
// Each step holds the coefficients of its middle, and is L-stable and of second order.
#pragma once

#include "studies/settings/cell_system.hpp"

namespace epifront {

/// What a little more of each species in each cell is worth: w and m.
struct Worth {
  CellValues infection;
  CellValues healthy;
};

/// Every function is collective, and throws NoAnswer or Error.
class BackwardSweep {
public:
  /// Takes the run through one period from its present state, and keeps that. Every other one of its steps
  /// must end in the middle of one of the sweep's, which end at `ends`. The run must outlive this.
  BackwardSweep(LinearRun& run, const SmallInfection& infection, const std::vector<double>& ends,
                std::function<void()> after_each);

  /// Is given a step's length, and the worth in its middle. The run then has the state of that time.
  using Look = std::function<void(double, const Worth&)>;
  /// Which to follow. Only with both is w held to w . u = 1, and does it drive m.
  enum class Parts : std::uint8_t { infection, healthy, both };
  /// From the end of the period to its start.
  Worth operator()(Worth worth, Parts parts, const Look& look = {});

private:
  struct Moment {
    double t = 0;
    double step = 0; ///< The length of the step whose middle it is, or 0 just before events.
    CellValues healthy;
    CellValues infection; ///< With a peak of 1.
  };
  /// Slopes by the species, as small matrices, row by row.
  struct Slopes {
    std::vector<Expr> infection;
    std::vector<Expr> healthy;
    std::vector<Expr> infection_by_healthy;
  };

  [[nodiscard]] Slopes slopes_of(const std::vector<Expr>& of_each_species) const;
  /// Adds the transpose of those last slopes, times w.
  void add_coupling(const CellValues& slopes, const CellValues& w, CellValues& sums) const;
  /// Returns the worth in the middle.
  Worth step_back(const Moment& moment, Parts parts, Worth& worth);
  void undo_events(const Moment& moment, Parts parts, Worth& worth);
  /// The factor that gives w . u = 1.
  [[nodiscard]] double unit_for(const CellValues& w, const Moment& moment) const;

  LinearRun& run_;
  std::function<void()> after_each_; ///< Is called after each sweep.
  const SmallInfection& infection_;
  CellSystem infection_system_;
  CellSystem healthy_system_;
  Slopes rate_slopes_;
  std::vector<Moment> moments_;
};

} // namespace epifront
