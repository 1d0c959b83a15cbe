// The times at which a field reaches a level at some places, with their slopes by the unknowns.
#pragma once

#include "analysis/linear_algebra.hpp"
#include "postprocess/frame.hpp"

namespace epifront {

/// They are those of a run's probes: found in each cell by log u, and then bilinear between the cells.
class ArrivalWatch {
public:
  /// Collective.
  ArrivalWatch(const Domain& domain, std::span<const std::array<double, 2>> points, double level);

  /// `fields` are the field and then its slopes. Call it at the start and after each step or event.
  /// Collective.
  void observe(std::span<const Field> fields, double t);
  [[nodiscard]] bool is_complete() const;
  /// A row for each place: the time, and its slopes. One that is not reached gets a time after the last step,
  /// from how far it is below the level and how fast it grows, but no slower than by e in `longest_wait`. A
  /// search is so drawn the right way.
  [[nodiscard]] Matrix times(double longest_wait) const;

private:
  struct Cell {
    std::size_t place = 0;
    double weight = 0;
    std::array<double, 2> times{NAN,
                                NAN}; ///< Of the step in which it reached the level, or else of the last.
    std::array<Vector, 2> values = {};
    bool is_reached = false;
  };
  [[nodiscard]] Vector time_in(const Cell& cell, double longest_wait) const;

  const Domain& domain_;
  double level_;
  std::size_t places_;
  std::vector<std::array<int, 2>> indices_;
  std::vector<Cell> cells_;
};

} // namespace epifront
