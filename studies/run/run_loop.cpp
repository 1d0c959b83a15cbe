#include "studies/run/run_loop.hpp"

namespace epifront {
namespace {

using Wish = RunObserver::Wish;

/// On this rank.
Wish most_urgent_wish(const std::vector<RunObserver*>& observers) {
  Wish own = Wish::go_on;
  for (RunObserver* observer : observers)
    own = std::max(own, observer->wish());
  return own;
}

} // namespace

bool advance(CaseRun& run, double until, const std::vector<RunObserver*>& observers) {
  const auto tell_all = [&](void (RunObserver::*event)(CaseRun&)) {
    for (RunObserver* observer : observers)
      (observer->*event)(run);
  };
  const OutputSettings& output = run.problem().output;
  const double r0_time = output.r0_time.value_or(-INFINITY);
  if (run.take_start()) {
    if (run.time() == r0_time) run.map_r0();
    tell_all(&RunObserver::at_output);
  }
  // The ranks learn of each other's wishes as they plan the next step, which a wish then puts off.
  Wish own = Wish::go_on;
  while (run.time() < until) {
    const double output_time = *std::ranges::upper_bound(output.times, run.time());
    const double stop = std::min({until, output_time, r0_time > run.time() ? r0_time : until});
    const auto granted = static_cast<Wish>(run.step_unless(static_cast<int>(own), stop));
    if (granted != Wish::go_on) {
      tell_all(&RunObserver::checkpoint);
      if (granted == Wish::stop) return false;
      own = Wish::go_on;
      continue;
    }
    if (run.time() == r0_time) run.map_r0();
    tell_all(&RunObserver::after_step);
    if (run.time() == output_time) tell_all(&RunObserver::at_output);
    own = most_urgent_wish(observers);
  }
  if (run.time() == output.times.back()) return true;
  const auto granted = static_cast<Wish>(run.domain().ranks().max(static_cast<double>(own)));
  if (granted != Wish::go_on) tell_all(&RunObserver::checkpoint);
  return granted != Wish::stop;
}

double share_done(const Case& problem, double t) {
  const std::vector<double>& times = problem.output.times;
  return (t - times.front()) / (times.back() - times.front());
}

} // namespace epifront
