// The tables that gain a row at each output time: series, and where the case has them front, probes and
// regions.
#pragma once

#include "studies/run/case_run.hpp"

namespace epifront {

struct TableHeading {
  std::string name;
  std::vector<std::string> columns; ///< The time comes first.

  [[nodiscard]] std::string file_name() const { return name + ".csv"; }
};

std::vector<TableHeading> table_headings(const Case& problem);

/// A row for each of those tables, without the time. `frame` is the run's present one. Collective.
std::vector<std::vector<double>> table_rows(CaseRun& run, const Frame& frame);

} // namespace epifront
