#include "studies/run/run_loop.hpp"

namespace epifront {
namespace {

using Wish = RunObserver::Wish;

Wish most_urgent_wish(const std::vector<RunObserver*>& observers, const Ranks& ranks) {
  Wish own = Wish::go_on;
  for (RunObserver* observer : observers)
    own = std::max(own, observer->wish());
  return static_cast<Wish>(ranks.max(static_cast<double>(own)));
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
  while (run.time() < until) {
    const double output_time = *std::ranges::upper_bound(output.times, run.time());
    run.step(std::min({until, output_time, r0_time > run.time() ? r0_time : until}));
    if (run.time() == r0_time) run.map_r0();
    tell_all(&RunObserver::after_step);
    if (run.time() == output_time) tell_all(&RunObserver::at_output);

    const Wish wish = most_urgent_wish(observers, run.domain().ranks());
    if (wish == Wish::go_on || run.time() == output.times.back()) continue;
    tell_all(&RunObserver::checkpoint);
    if (wish == Wish::stop) return false;
  }
  return true;
}

double share_done(const Case& problem, double t) {
  const std::vector<double>& times = problem.output.times;
  return (t - times.front()) / (times.back() - times.front());
}

} // namespace epifront
