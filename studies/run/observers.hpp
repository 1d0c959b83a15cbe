// The observers through which the caller follows and stops a run.
#pragma once

#include "epifront/snapshot.hpp"
#include "studies/audience.hpp"
#include "studies/run/run_loop.hpp"
#include "text/stopwatch.hpp"

namespace epifront {

class StopWatcher : public RunObserver {
public:
  explicit StopWatcher(Listener& listener) : listener_(listener) {}
  Wish wish() override { return listener_.is_stop_due() ? Wish::stop : Wish::go_on; }

private:
  Listener& listener_;
};

/// Asks for a checkpoint whenever this much wall-clock time has passed since the last.
class CheckpointTimer : public RunObserver {
public:
  explicit CheckpointTimer(double seconds) : seconds_(seconds) {}
  Wish wish() override { return since_last_.seconds() >= seconds_ ? Wish::checkpoint : Wish::go_on; }
  /// It comes after the observer that writes, so that the writing does not count.
  void checkpoint(CaseRun& /*run*/) override { since_last_ = {}; }

private:
  double seconds_;
  Stopwatch since_last_;
};

class ProgressWatcher : public RunObserver {
public:
  ProgressWatcher(const CaseRun& run, const Audience& audience) : task_(audience, progress_of(run)) {}
  void after_step(CaseRun& run) override { task_.report(progress_of(run)); }

private:
  static Progress progress_of(const CaseRun& run) {
    return {.share = share_done(run.problem(), run.time()), .t = run.time(), .steps = run.steps()};
  }

  TaskReporter task_;
};

class CallersObservers : public RunObserver {
public:
  explicit CallersObservers(const std::vector<Observer*>& observers) : observers_(observers) {}

  void after_step(CaseRun& run) override {
    for (Observer* observer : observers_)
      observer->after_step(Snapshot(run));
  }
  void at_output(CaseRun& run) override {
    for (Observer* observer : observers_)
      observer->at_output(Snapshot(run));
  }

private:
  const std::vector<Observer*>& observers_;
};

} // namespace epifront
