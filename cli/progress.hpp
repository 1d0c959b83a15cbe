// Progress on stderr: a bar on a terminal, and plain lines in a log.
#pragma once

#include <chrono>
#include <string>

namespace epifront {

class Stopwatch {
public:
  [[nodiscard]] double seconds() const {
    return std::chrono::duration<double>(std::chrono::steady_clock::now() - start_).count();
  }

private:
  std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
};

class Progress {
public:
  /// Only the rank for which `speaks` holds prints. `start` is the share that was done before.
  explicit Progress(bool speaks, double start = 0);
  Progress(const Progress&) = delete;
  Progress& operator=(const Progress&) = delete;
  /// Clears the bar.
  ~Progress();

  /// Whether `show` would print now, so that its text need not be made at every step.
  [[nodiscard]] bool is_due(double share) const;
  void show(double share, const std::string& detail);

private:
  bool speaks_;
  bool is_terminal_;
  double start_;
  double shown_share_;
  double shown_at_ = 0;
  Stopwatch clock_;
};

} // namespace epifront
