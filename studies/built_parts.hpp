// What a BuiltCase holds.
#pragma once

#include "epifront/built_case.hpp"
#include "studies/loaded_parts.hpp"
#include "studies/run/case_run.hpp"
#include "studies/run/site.hpp"

namespace epifront {

/// Functions that are not const are collective.
class BuiltCase::Parts {
public:
  Parts(const LoadedCase& loaded, Listener& listener);

  [[nodiscard]] const LoadedCase& loaded() const { return current_; }
  [[nodiscard]] const Case& problem() const { return current_.parts().problem; }
  [[nodiscard]] const Ranks& ranks() const { return current_.parts().ranks; }
  [[nodiscard]] const Site& site() const { return *site_; }
  /// Null on a rank that has no cells.
  [[nodiscard]] CaseRun* run() const { return run_.get(); }
  /// The run's, on every rank.
  [[nodiscard]] double time() const { return time_; }

  void set_parameters(const std::map<std::string, double>& values, Tolerance tolerance, Listener& listener);
  /// Does nothing unless the run has been under way.
  void restart();

  /// Does `task` with the run on the ranks that have cells.
  void look(const std::function<void(CaseRun&)>& task) const;
  /// Around all that may take the run from its start.
  void move(const std::function<void()>& task);

private:
  /// Starts a run of the present case, with pilots unless a calibration is `given`.
  void start_run(const std::optional<Calibration>& given, Listener& listener);

  LoadedCase original_;
  std::map<std::string, double> values_; ///< All that `set_parameters` has given since.
  LoadedCase current_;
  std::shared_ptr<const Site> site_;
  Calibration calibration_;
  std::unique_ptr<CaseRun> run_;
  double time_ = 0;
  bool has_moved_ = false;
};

} // namespace epifront
