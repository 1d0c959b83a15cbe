// Cases read and run inside the test's own process, on one rank.
#pragma once

#include "inputs/case.hpp"
#include "postprocess/summary.hpp"
#include "tests/support/workspace.hpp"

namespace epifront {

using Overrides = std::vector<std::string>;

/// `source` is the text of a case if it has a colon, and otherwise a catalogue name or a path.
Case make_case(const std::string& source, const Overrides& overrides = {});

struct Result {
  Summary summary;
  Columns fields; ///< At the end, row after row.
  Columns means;  ///< At each output time.
  std::vector<double> x;
  std::vector<double> y;

  [[nodiscard]] double final(const std::string& name) const { return means.at(name).back(); }
  [[nodiscard]] const FrontResult& front(const std::string& direction) const;
  /// The largest difference of a field from a function of x and y.
  [[nodiscard]] double error(const std::string& name,
                             const std::function<double(double, double)>& exact) const;
};

Result simulate(const std::string& source, const Overrides& overrides = {});

} // namespace epifront
