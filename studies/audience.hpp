// The caller's Listener, as a group of ranks speaks to it.
#pragma once

#include "epifront/listener.hpp"
#include "parallel/ranks.hpp"

namespace epifront {

struct Audience {
  Ranks ranks;
  Listener& listener;

  /// Passes on rank 0's line, and drops the others'.
  void notify(const std::string& line) const {
    if (ranks.is_root()) listener.notice(line);
  }
  void notify(const std::vector<std::string>& lines) const {
    for (const std::string& line : lines)
      notify(line);
  }
};

/// Tells the listener of a task for as long as it lives.
class TaskReporter {
public:
  TaskReporter(const Audience& audience, const Progress& start)
      : listener_(audience.ranks.is_root() ? audience.listener : no_listener()) {
    listener_.task_started(start);
  }
  TaskReporter(const TaskReporter&) = delete;
  TaskReporter& operator=(const TaskReporter&) = delete;
  ~TaskReporter() { listener_.task_ended(); }

  void report(const Progress& progress) const { listener_.task_advanced(progress); }

private:
  Listener& listener_;
};

} // namespace epifront
