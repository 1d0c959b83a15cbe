// How a run ended: summary.json, and the same in words.
#pragma once

#include "postprocess/verification.hpp"
#include "text/units.hpp"

namespace epifront {

struct Summary {
  struct Final {
    std::string name;
    double mean = 0;
    double min = 0;
    double max = 0;
  };
  struct Probed {
    std::string name;
    std::vector<double> point;
    double arrival_time = NAN;
  };
  struct Regional {
    std::string name;
    double area = 0;
    std::vector<std::pair<std::string, double>> totals; ///< The integral of each field.
  };
  struct Tracked {
    std::string species;
    double level = 0;
    std::vector<double> origin;
    bool is_falling = false; ///< The land ahead is above the level.
  };
  /// What the pilots found; see solver/pilot/calibration.hpp.
  struct Accuracy {
    double rtol = NAN;
    double pilot_error = NAN;
    double checked_until = NAN;
    double doubtful_from = NAN;
  };

  std::string name;
  std::string status;
  std::string error;
  double t = 0;
  std::int64_t steps = 0;
  std::int64_t rejected_steps = 0;
  double solve_seconds = 0; ///< In the time steps, without set-up and output.
  std::string method;
  int dimension = 0;
  int ranks = 1;
  std::vector<Final> final;
  std::vector<Final> derived;
  std::vector<Final> cumulative;
  std::vector<Probed> probes;
  std::vector<Regional> regions;
  Units units;
  /// Where the case has events with `when`: each time at which one fired, with its place in the list.
  std::optional<std::vector<std::pair<double, std::size_t>>> firings;
  double area = 1; ///< Of the domain: a mean times this is a total.
  std::optional<Tracked> tracked;
  std::vector<FrontResult> fronts;
  double r0 = NAN;
  std::string r0_scope;                                    ///< With seasons or a landscape: what it is for.
  std::string r0_reason;                                   ///< Why there is none.
  std::vector<std::pair<std::string, double>> sensitivity; ///< Of R0, ranked.
  double r0_time = NAN;                                    ///< Of the map of the local R0.
  Accuracy accuracy;
  std::optional<Verification> verification;
  std::vector<std::string> warnings;
  std::vector<std::pair<std::string, std::string>> versions;
};

std::string summary_json(const Summary& summary);
std::string summary_text(const Summary& summary);

} // namespace epifront
