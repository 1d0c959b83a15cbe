// One case on one domain, from its initial state to its summary.
#pragma once

#include "cli/front_study.hpp"
#include "solver/simulation.hpp"

namespace epifront {

/// Every function is collective.
class CaseRun {
public:
  /// Checks all that is left to check of the case. Throws InputError.
  CaseRun(const Case& problem, const Domain& domain);

  [[nodiscard]] double time() const { return simulation_.time(); }
  [[nodiscard]] std::int64_t steps() const { return simulation_.steps().accepted; }
  /// The species, in order.
  [[nodiscard]] Frame frame() const;
  [[nodiscard]] std::vector<double> front_positions() const {
    return front_ ? front_->positions() : std::vector<double>();
  }

  /// Warnings about what the analysis expects to go wrong with the front.
  [[nodiscard]] std::vector<std::string> forecast() const {
    return front_ ? front_->forecast() : std::vector<std::string>();
  }

  /// Takes one step towards an output time. Throws Error.
  void step(double output_time);

  /// The summary of a run that has reached its end, or that has not and has this status.
  Summary complete();
  [[nodiscard]] Summary summarise(const std::string& status) const;

private:
  const Case& problem_;
  const Domain& domain_;
  Simulation simulation_;
  std::optional<FrontStudy> front_;
  double solve_seconds_ = 0;
};

/// Throws InputError unless the case has `time.end`.
void require_end(const Case& problem);

} // namespace epifront
