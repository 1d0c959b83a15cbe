// A case that is built once and run many times.
#include "epifront/built_case.hpp"

#include "python/binding/classes.hpp"

namespace epifront::python {
namespace {

struct BuiltHandle {
  Team team;
  BuiltCase built;
};

using StateArray = py::array_t<double, py::array::c_style | py::array::forcecast>;

Owned<BuiltHandle> build_case(const CaseHandle& source, const py::object& monitor) {
  Owned<BuiltHandle> handle;
  perform(source.team, monitor, [&](Listener& listener) {
    handle.reset(new BuiltHandle{source.team, BuiltCase(source.loaded, listener)});
  });
  return handle;
}

Owned<CaseHandle> present_case(const BuiltHandle& self) {
  const Turn turn;
  return Owned<CaseHandle>(new CaseHandle{self.team, self.built.loaded()});
}

void set_parameters(BuiltHandle& self, const py::object& monitor, const std::map<std::string, double>& values,
                    bool keeps_tolerance) {
  const auto tolerance = keeps_tolerance ? BuiltCase::Tolerance::kept : BuiltCase::Tolerance::chosen;
  perform(self.team, monitor,
          [&](Listener& listener) { self.built.set_parameters(values, tolerance, listener); });
}

void reset_built(BuiltHandle& self) {
  perform(self.team, py::none(), [&](Listener&) { self.built.reset(); });
}

void advance_built(BuiltHandle& self, const py::object& monitor, double t) {
  perform(self.team, monitor, [&](Listener& listener) { self.built.advance(t, {}, listener); });
}

py::object run_built(BuiltHandle& self, const py::object& monitor, const OutputArgument& output,
                     bool verifies) {
  const RunOptions options = run_options(output, verifies);
  return answer(self.team, monitor, [&](Listener& listener) { return self.built.run(options, listener); });
}

/// Binds a function that one rank may call by itself.
template <auto Function>
py::object ask_alone(const BuiltHandle& self) {
  return answer(Team::alone(), py::none(), [&](Listener&) { return (self.built.*Function)(); });
}

/// Binds a collective function.
template <auto Function, class... Arguments>
py::object ask_together(BuiltHandle& self, const Arguments&... arguments) {
  return answer(self.team, py::none(), [&](Listener&) { return (self.built.*Function)(arguments...); });
}

/// Binds a collective function of a time and a state.
template <auto Function>
py::object ask_at_state(BuiltHandle& self, double t, const StateArray& state) {
  return ask_together<Function>(self, t, std::span(state.data(), static_cast<std::size_t>(state.size())));
}

} // namespace

void define_built_case(py::module_& module) {
  using namespace py::literals;
  py::class_<BuiltHandle, Owned<BuiltHandle>>(module, "BuiltCase")
      .def("case", present_case)
      .def("set_parameters", set_parameters, "monitor"_a, "values"_a, py::kw_only(), "keep_tolerance"_a)
      .def("reset", reset_built)
      .def("advance", advance_built, "monitor"_a, "t"_a)
      .def("run", run_built, "monitor"_a, py::kw_only(), "output"_a, "verify"_a)
      .def("time", ask_alone<&BuiltCase::time>)
      .def("unknowns", ask_alone<&BuiltCase::unknowns>)
      .def("cells", ask_alone<&BuiltCase::cells>)
      .def("state", ask_alone<&BuiltCase::state>)
      .def("summary", ask_together<&BuiltCase::summary>)
      .def("means", ask_together<&BuiltCase::means>)
      .def("mesh", ask_together<&BuiltCase::mesh>)
      .def("field", ask_together<&BuiltCase::field, std::string>, "name"_a)
      .def("rates", ask_at_state<&BuiltCase::rates>, "t"_a, "state"_a)
      .def("jacobian", ask_at_state<&BuiltCase::jacobian>, "t"_a, "state"_a);
  module.def("build", build_case, "case"_a, "monitor"_a);
}

} // namespace epifront::python
