// The one loop that takes a run through its output times. All else that happens on the way is an observer.
#pragma once

#include "studies/run/case_run.hpp"

namespace epifront {

/// All but `wish` are called on every rank of the run together.
class RunObserver {
public:
  /// By rising urgency. The most urgent one, of any observer on any rank, is granted.
  enum class Wish : std::uint8_t { go_on, checkpoint, stop };

  RunObserver() = default;
  RunObserver(const RunObserver&) = delete;
  RunObserver& operator=(const RunObserver&) = delete;
  virtual ~RunObserver() = default;

  virtual void after_step(CaseRun& /*run*/) {}
  /// At the start too, unless the run was restored from a checkpoint.
  virtual void at_output(CaseRun& /*run*/) {}
  /// Asked after each step. Clocks and signals differ from rank to rank, and so may this.
  virtual Wish wish() { return Wish::go_on; }
  /// Called when a checkpoint or a stop is granted, which none is at the case's end.
  virtual void checkpoint(CaseRun& /*run*/) {}
};

/// Steps until a time up to the case's end. Steps land on it, on the output times and on that of the map of
/// R0. Returns false if an observer stopped the run. Collective; throws Error.
bool advance(CaseRun& run, double until, const std::vector<RunObserver*>& observers);

/// The share of the case's time that lies before t.
double share_done(const Case& problem, double t);

} // namespace epifront
