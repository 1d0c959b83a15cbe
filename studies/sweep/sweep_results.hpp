// What is made of a finished sweep's rows.
#pragma once

#include "postprocess/sweep_table.hpp"
#include "studies/sweep/sweep_plan.hpp"
#include "text/json.hpp"

namespace epifront {

struct SweepRows {
  const SweepPlan& plan;
  const std::vector<std::string>& results; ///< The names of a row's numbers.
  const std::vector<SweepRow>& rows;       ///< One for each point.

  /// A list for each column of sweep.csv.
  [[nodiscard]] Json table() const;
  /// R0, v_min and the speed at each point, unless there are too many to read.
  [[nodiscard]] std::string overview() const;
};

/// The partial rank correlation of each result with each varied name.
class SweepCorrelations {
public:
  explicit SweepCorrelations(const SweepRows& sweep);

  [[nodiscard]] Json json() const;
  [[nodiscard]] std::string csv() const;
  /// Those of R0 and v_min.
  [[nodiscard]] std::string text() const;

private:
  const SweepRows& sweep_;
  Matrix values_; ///< A row for each varied name.
};

} // namespace epifront
