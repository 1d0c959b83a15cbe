// What a run is to measure: expressions at places and times, and the front's arrival at places.
#pragma once

#include "inputs/case.hpp"

namespace epifront {

struct Reading {
  std::size_t observation = 0;
  double t = 0;                    ///< Of an instant, or the end of a period. Unused for an arrival.
  std::optional<double> from = {}; ///< The start of that period.
  std::array<double, 2> point{};   ///< Of an arrival.
};

using Readings = std::vector<Reading>;

/// The rows that a fit uses.
struct FitData {
  struct Tally {
    std::size_t used = 0;
    std::size_t missing = 0;
    std::size_t outside = 0;  ///< Of the run.
    std::string periods = {}; ///< "starting" or "ending", where the rows' times could be either.
  };

  /// Throws InputError where the data cannot serve.
  explicit FitData(const Case& problem);

  Readings survey;
  std::vector<const Record*> records; ///< For each reading.
  std::vector<Tally> tallies;         ///< For each observation.
  std::vector<std::string> warnings;
};

/// The fitted curves, which go on to the end of the run.
Readings curves_of(const Case& problem, const FitData& data);

} // namespace epifront
