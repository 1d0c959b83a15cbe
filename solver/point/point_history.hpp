#pragma once

#include <vector>

namespace epifront {

/// What a sweep's row and series need from a run's steps so far. Each list has the mean of each field.
struct PointHistory {
  std::vector<double> latest;
  std::vector<double> peaks;
  std::vector<double> peak_times;
  std::vector<double> series; ///< `latest` at each output time so far, end to end.
};

} // namespace epifront
