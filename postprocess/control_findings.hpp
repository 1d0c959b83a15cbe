// What a search for the best controls found: control.json, strategies.csv, and the same in words.
#pragma once

#include "postprocess/cost_effectiveness.hpp"
#include "text/json.hpp"

#include <array>
#include <optional>

namespace epifront {

/// Unknown numbers are NaN.
struct ControlFindings {
  struct Chosen {
    std::string name;
    std::string varies;
    std::array<double, 2> range{};
    double mean = NAN; ///< Over the run and the domain.
    double lowest = NAN;
    double highest = NAN;
  };
  struct Spending {
    double at_most = NAN;
    double spent = NAN;
    double price = NAN; ///< What one more unit would take off the objective.
  };

  std::string name;
  std::string model;
  double objective = NAN;
  double objective_without = NAN;
  double burden = NAN;
  double burden_without = NAN;
  std::optional<Spending> budget = {};
  std::vector<Chosen> controls = {};

  bool has_converged = false;
  double stationarity = NAN;
  double gradient_error = NAN;
  double time_error = NAN;
  double knot_gain = NAN;
  std::size_t knots = 0;
  std::array<int, 2> cells_a_patch{};

  std::int64_t gradients = 0;
  double seconds = 0;
  double seconds_a_gradient = NAN;
  double seconds_a_run = NAN;

  std::vector<Strategy> strategies = {};
  std::vector<std::string> warnings = {};
};

Json control_json(const ControlFindings& findings);
std::string control_text(const ControlFindings& findings);
std::string strategies_csv(const std::vector<Strategy>& strategies);
/// From control.json.
std::string control_headline(const Json& control);

} // namespace epifront
