// Progress on stderr: a bar on a terminal, and plain lines in a log.
#pragma once

#include "epifront/listener.hpp"
#include "text/stopwatch.hpp"

namespace epifront {

class ProgressBar {
public:
  /// `start` is the share that was done before.
  explicit ProgressBar(double start);
  ProgressBar(const ProgressBar&) = delete;
  ProgressBar& operator=(const ProgressBar&) = delete;
  /// Clears the bar.
  ~ProgressBar();

  /// Prints only now and then, so it can be called at every step.
  void update(const Progress& progress);

private:
  [[nodiscard]] bool is_due(double share) const;
  void show(double share, const std::string& detail);

  bool is_terminal_;
  double start_;
  double shown_share_;
  double shown_at_ = 0;
  Stopwatch clock_;
};

} // namespace epifront
