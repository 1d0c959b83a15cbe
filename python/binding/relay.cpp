#include "python/binding/relay.hpp"

#include "python/binding/conversions.hpp"
#include "python/binding/turn.hpp"

#include <ctime>

namespace epifront::python {
namespace {

/// Another thread may keep the GIL for 5 ms before it gives it up, so the work must not ask for it often.
constexpr std::chrono::milliseconds poll_interval(100);

/// Good to a few milliseconds, and read in a few nanoseconds, which a step in 0-D does not notice.
std::chrono::nanoseconds coarse_clock() {
  timespec now{};
  clock_gettime(CLOCK_MONOTONIC_COARSE, &now);
  return std::chrono::seconds(now.tv_sec) + std::chrono::nanoseconds(now.tv_nsec);
}

const char* name_of(Progress::Task task) {
  switch (task) {
  case Progress::Task::run: return "run";
  case Progress::Task::verification: return "verification";
  case Progress::Task::analysis: return "analysis";
  case Progress::Task::fit: return "fit";
  case Progress::Task::control: return "control";
  case Progress::Task::sweep: return "sweep";
  }
  return "";
}

} // namespace

Relay::Relay(py::object monitor) : monitor_(std::move(monitor)), next_poll_(coarse_clock() + poll_interval) {}

void Relay::notice(const std::string& line) {
  const py::gil_scoped_acquire gil;
  if (!monitor_.is_none()) attempt([&] { monitor_.attr("notice")(to_python(line)); });
}

void Relay::task_started(const Progress& progress) {
  progress_ = progress;
  const py::gil_scoped_acquire gil;
  show_progress();
}

void Relay::task_advanced(const Progress& progress) {
  progress_ = progress;
  poll_if_due();
}

void Relay::task_ended() {
  const py::gil_scoped_acquire gil;
  show_progress();
  progress_.reset();
  if (!monitor_.is_none()) attempt([&] { monitor_.attr("task_ended")(); });
}

bool Relay::is_interrupted() {
  poll_if_due();
  return held_.has_value();
}

void Relay::attempt(const std::function<void()>& code) {
  try {
    code();
  } catch (const py::error_already_set& raised) {
    if (!held_) held_ = raised;
  } catch (const std::exception& failure) {
    PyErr_SetString(PyExc_RuntimeError, failure.what());
    const py::error_already_set raised;
    if (!held_) held_ = raised;
  }
}

void Relay::heed_signals() {
  attempt([] {
    if (PyErr_CheckSignals() != 0) throw py::error_already_set();
  });
}

void Relay::poll_if_due() {
  if (held_ || coarse_clock() < next_poll_) return;
  const py::gil_scoped_acquire gil;
  heed_signals();
  if (is_leaving() && !held_) {
    PyErr_SetNone(PyExc_SystemExit); // It ends a thread quietly.
    held_.emplace();
  }
  show_progress();
  next_poll_ = coarse_clock() + poll_interval;
}

void Relay::show_progress() {
  if (held_ || !progress_ || monitor_.is_none()) return;
  const Progress now = *progress_;
  attempt([&] {
    monitor_.attr("task_advanced")(name_of(now.task), now.share, now.t, now.steps, now.done, now.points);
  });
}

} // namespace epifront::python
