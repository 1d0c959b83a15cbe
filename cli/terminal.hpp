// The program's side of the library's Listener: results to stdout, all else to stderr, and stops by StopRule.
#pragma once

#include "cli/progress.hpp"
#include "cli/stopping.hpp"
#include "parallel/ranks.hpp"

namespace epifront {

class Terminal : public Listener {
public:
  /// With no `stop`, signals keep their usual meaning.
  explicit Terminal(StopRule* stop = nullptr) : stop_(stop) {}

  void notice(const std::string& line) override;
  void task_started(const Progress& progress) override {
    bar_ = std::make_unique<ProgressBar>(progress.share);
  }
  void task_advanced(const Progress& progress) override { bar_->update(progress); }
  void task_ended() override { bar_.reset(); }
  bool is_stop_due() override { return stop_ != nullptr && stop_->is_due(); }

private:
  StopRule* stop_;
  std::unique_ptr<ProgressBar> bar_;
};

// Both print on rank 0 alone.

/// Collective; throws RunError where the text cannot be written.
void print_result(const Ranks& ranks, const std::string& text);
void print_notice(const Ranks& ranks, const std::string& line);

} // namespace epifront
