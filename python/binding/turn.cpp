#include "python/binding/turn.hpp"

#include "epifront/errors.hpp"
#include "epifront/session.hpp"

#include <atomic>
#include <mpi.h>
#include <mutex>
#include <pybind11/pybind11.h>
#include <thread>

namespace epifront::python {
namespace {

namespace py = pybind11;

std::timed_mutex library;
std::atomic<bool> has_begun_to_leave = false;
// The GIL guards these three.
std::thread::id thread_in_turn;
std::vector<std::function<void()>> postponed;
bool has_left = false;

bool wait_briefly_for_library() {
  const py::gil_scoped_release others_may_run;
  return library.try_lock_for(std::chrono::milliseconds(50));
}

/// What outlives MPI or PETSc can no longer be destroyed, and goes with the process.
void destroy_postponed() {
  for (const auto& destroy : std::exchange(postponed, {}))
    if (!has_left && !has_mpi_ended()) destroy();
}

} // namespace

Turn::Turn() {
  if (thread_in_turn == std::this_thread::get_id())
    throw RunError("epifront is at work, and cannot be called from its own callback or a signal handler");
  if (!library.try_lock())
    while (!wait_briefly_for_library())
      if (PyErr_CheckSignals() != 0) throw py::error_already_set();
  thread_in_turn = std::this_thread::get_id();
}

Turn::~Turn() {
  destroy_postponed();
  thread_in_turn = {};
  library.unlock();
}

void destroy_in_turn(std::function<void()> destroy) {
  postponed.push_back(std::move(destroy));
  if (thread_in_turn == std::this_thread::get_id()) return;
  if (const std::unique_lock lock(library, std::try_to_lock); lock) destroy_postponed();
}

bool has_mpi_ended() {
  int has_ended = 0;
  MPI_Finalized(&has_ended);
  return has_ended != 0;
}

bool is_leaving() {
  return has_begun_to_leave;
}

void leave() {
  has_begun_to_leave = true;
  const Turn turn;
  destroy_postponed();
  has_left = true;
  finish();
}

} // namespace epifront::python
