// When a job should stop early: at a signal, or before its wall time runs out.
#pragma once

#include "text/stopwatch.hpp"

#include <optional>
#include <string>

namespace epifront {

class StopRule {
public:
  /// From now on SIGTERM, SIGUSR1 and SIGINT ask for a stop. A second SIGINT ends the process at once.
  /// Throws InputError unless `wall_time` is a duration, which counts from the start of the process.
  explicit StopRule(const std::optional<std::string>& wall_time);

  /// Call it between pieces of work, whose length it learns. It answers for this rank alone.
  bool is_due();
  /// For a rank on which it is due.
  [[nodiscard]] std::string reason() const;

private:
  double limit_;
  double longest_work_ = 0;
  std::optional<Stopwatch> since_last_call_;
};

} // namespace epifront
