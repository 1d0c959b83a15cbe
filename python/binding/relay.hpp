// Passes what the library tells on to Python, and Python's exceptions back as a request to stop.
#pragma once

#include "epifront/listener.hpp"

#include <chrono>
#include <optional>
#include <pybind11/pybind11.h>

namespace epifront::python {

/// Make and destroy it with the GIL. The library calls it without, and it takes the GIL only to pass on a
/// notice, at the start and the end of a task, and ten times a second in between.
class Relay : public Listener {
public:
  /// @param monitor An epifront.monitor.Monitor, or None.
  explicit Relay(pybind11::object monitor);

  void notice(const std::string& line) override;
  void task_started(const Progress& progress) override;
  void task_advanced(const Progress& progress) override;
  void task_ended() override;
  bool is_interrupted() override;

  /// Runs Python code, and holds what it raises. Only the first exception is kept. It needs the GIL.
  void attempt(const std::function<void()>& code);
  /// Runs the handlers of the signals that have come. It needs the GIL.
  void heed_signals();
  [[nodiscard]] const std::optional<pybind11::error_already_set>& held() const { return held_; }

private:
  void poll_if_due();
  void show_progress();

  pybind11::object monitor_;
  std::optional<Progress> progress_; ///< Of the task in hand.
  std::chrono::nanoseconds next_poll_;
  std::optional<pybind11::error_already_set> held_;
};

} // namespace epifront::python
