#include "cli/stopping.hpp"

#include "text/durations.hpp"

#include <algorithm>
#include <cmath>
#include <csignal>

namespace epifront {
namespace {

const Stopwatch process_clock;
volatile std::sig_atomic_t received = 0;

extern "C" void remember_signal(int number) {
  received = number;
}

/// For the summary, the report and ending MPI. A short job cannot spare the usual time.
double seconds_to_leave(double limit) {
  constexpr double usual_seconds = 10;
  constexpr double usual_share = 0.005;
  constexpr double most_share = 0.15;
  return std::min(most_share * limit, usual_seconds + usual_share * limit);
}

} // namespace

StopRule::StopRule(const std::optional<std::string>& wall_time)
    : limit_(wall_time ? read_duration(*wall_time, location_of("--wall-time", *wall_time)) : INFINITY) {
  for (const int number : {SIGTERM, SIGUSR1, SIGINT}) {
    struct sigaction action {};
    action.sa_handler = remember_signal;
    action.sa_flags = SA_RESTART | (number == SIGINT ? static_cast<int>(SA_RESETHAND) : 0);
    sigaction(number, &action, nullptr);
  }
}

bool StopRule::is_due() {
  if (since_last_call_) longest_work_ = std::max(longest_work_, since_last_call_->seconds());
  since_last_call_.emplace();
  // One more step with its output, and a checkpoint that takes as long twice over.
  constexpr double pieces_of_work_to_stop = 3;
  const double needed = pieces_of_work_to_stop * longest_work_ + seconds_to_leave(limit_);
  return received != 0 || process_clock.seconds() + needed > limit_;
}

std::string StopRule::reason() const {
  if (received == 0) return std::isinf(limit_) ? "a signal" : "the wall time";
  return received == SIGTERM ? "SIGTERM" : received == SIGINT ? "SIGINT" : "SIGUSR1";
}

} // namespace epifront
