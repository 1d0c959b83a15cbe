#include "python/binding/perform.hpp"

#include "epifront/errors.hpp"
#include "python/binding/relay.hpp"
#include "python/binding/turn.hpp"

#include <cstdio>

namespace epifront::python {
namespace {

constexpr const char* interruption = "KeyboardInterrupt";

void require_mpi() {
  if (has_mpi_ended()) throw RunError("MPI has been ended in this process, and cannot start again");
}

/// Returns the Error that the work threw, which every rank has. Any other exception may be this rank's alone.
std::exception_ptr failure_of(const Team& team, const std::function<void()>& work) {
  const py::gil_scoped_release others_may_run;
  try {
    work();
  } catch (const Error&) {
    return std::current_exception();
  } catch (const std::exception& failure) {
    if (team.size() == 1) return std::make_exception_ptr(RunError(failure.what()));
    std::fprintf(stderr, "epifront: error: %s\n", failure.what());
    abort_job();
  }
  return nullptr;
}

std::optional<std::string> description_of(const std::optional<py::error_already_set>& raised) {
  if (!raised) return std::nullopt;
  if (raised->matches(PyExc_KeyboardInterrupt)) return interruption;
  const std::string text = raised->what();
  return text.substr(0, text.find("\n\nAt:")); // pybind11 adds the traceback.
}

/// Raises what this rank holds, or else tells of what another one does. Collective.
void raise_together(const Team& team, Relay& relay) {
  relay.heed_signals();
  const std::optional<py::error_already_set>& held = relay.held();
  std::optional<std::pair<int, std::string>> first;
  if (team.size() > 1) {
    const std::optional<std::string> own = description_of(held);
    const py::gil_scoped_release others_may_run;
    first = team.first(own);
  }
  if (held) throw py::error_already_set(*held);
  if (!first) return;
  if (first->second == interruption) throw Interrupted();
  throw RunError("rank " + std::to_string(first->first) + " raised " + first->second);
}

void set_python_error(const Error& error) {
  const py::object raised =
      py::module_::import("epifront.errors")
          .attr("from_library")(error.exit_status(), to_python(error.details().message), error.time());
  PyErr_SetObject(py::type::handle_of(raised).ptr(), raised.ptr());
}

} // namespace

void perform(const Team& team, const py::object& monitor, const std::function<void(Listener&)>& work) {
  Relay relay(monitor);
  const Turn turn;
  require_mpi();
  const std::exception_ptr failure = failure_of(team, [&] { work(relay); });
  raise_together(team, relay);
  if (failure) std::rethrow_exception(failure);
}

py::object call_together(const Team& team, const py::function& function) {
  if (team.size() == 1) return function();
  Relay relay{py::none()};
  py::object result;
  relay.attempt([&] { result = function(); });
  const Turn turn;
  require_mpi();
  raise_together(team, relay);
  return result;
}

void translate_errors() {
  // NOLINTNEXTLINE(performance-unnecessary-value-param): pybind11 sets the signature.
  py::register_local_exception_translator([](std::exception_ptr thrown) {
    try {
      if (thrown) std::rethrow_exception(thrown);
    } catch (const Error& error) {
      set_python_error(error);
    }
  });
}

} // namespace epifront::python
