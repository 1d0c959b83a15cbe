// The section `control` of a checked case.
#pragma once

#include "models/model.hpp"

namespace epifront {

struct Control {
  std::string name;
  std::size_t parameter = 0;
  double lowest = 0; ///< Either end may be infinite.
  double highest = 0;
  std::optional<double> start = {};
  bool varies_in_time = true;
  bool varies_in_space = false;
  Location where = {};

  /// As the key `varies` has it.
  [[nodiscard]] const char* variation() const {
    return varies_in_time ? (varies_in_space ? "both" : "time") : (varies_in_space ? "space" : "never");
  }
};

/// The integral of `running` over the run, plus `terminal` at its end. Both are integrated over the domain.
struct Tally {
  Formula running;
  Formula terminal = {};
};

struct Budget {
  Formula cost;
  double at_most = 0;
  Location where;
};

struct ControlSettings {
  std::vector<Control> controls = {};
  Tally objective;
  std::optional<Formula> burden = {};
  std::optional<Budget> budget = {};
  std::optional<double> every = {};     ///< The time between knots.
  std::optional<double> spacing = {};   ///< The size of the patches.
  std::optional<double> tolerance = {}; ///< Of the objective.
  Location where = {};
};

} // namespace epifront
