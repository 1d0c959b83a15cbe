// The one way in which the binding calls the library. Everything here is called with the GIL held.
#pragma once

#include "epifront/listener.hpp"
#include "python/binding/conversions.hpp"
#include "python/binding/team.hpp"

namespace epifront::python {

/// Does the work in this thread's turn, without the GIL. What Python raises meanwhile, in the monitor or in
/// a signal's handler, stops the work and is raised after it. The other ranks then raise too. Collective.
/// @param monitor An epifront.monitor.Monitor, or None.
void perform(const Team& team, const py::object& monitor, const std::function<void(Listener&)>& work);

/// The same for work that gives something, which comes back as a Python object.
template <class Work>
py::object answer(const Team& team, const py::object& monitor, const Work& work) {
  std::invoke_result_t<Work, Listener&> result{};
  perform(team, monitor, [&](Listener& listener) { result = work(listener); });
  return to_python(std::move(result));
}

/// Calls a Python function on each rank. If it raises on one, all raise. Collective.
py::object call_together(const Team& team, const py::function& function);

/// Has the library's errors raised as the classes of epifront.errors.
void translate_errors();

} // namespace epifront::python
