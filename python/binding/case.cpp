// Loading a case, and its studies. A new study is a function here, and its line in `define_case`.
#include "python/binding/classes.hpp"

namespace epifront::python {
namespace {

using Words = std::vector<std::string>;

/// `text` is the case itself, which then only counts as lying at `source`.
Owned<CaseHandle> load_case(const std::string& source, const std::optional<std::string>& text,
                            const Words& changes, std::optional<int> comm, bool is_alone) {
  Owned<CaseHandle> handle;
  perform(Team::alone(), py::none(), [&](Listener&) {
    const Team team = is_alone ? Team::alone() : Team::of(comm);
    const LoadOptions options{.set = changes, .comm = team.comm()};
    handle.reset(new CaseHandle{team, text ? load_text(*text, source, options) : load(source, options)});
  });
  return handle;
}

Owned<CaseHandle> changed_case(const CaseHandle& self, const Words& changes) {
  Owned<CaseHandle> handle;
  perform(self.team, py::none(), [&](Listener&) {
    handle.reset(new CaseHandle{self.team, self.loaded.set(changes)});
  });
  return handle;
}

py::dict facts_of(const CaseHandle& self) {
  const Turn turn;
  py::dict facts;
  facts["name"] = to_python(self.loaded.name());
  facts["dimension"] = self.loaded.dimension();
  facts["species"] = to_python(self.loaded.species());
  facts["field_names"] = to_python(self.loaded.field_names());
  facts["parameters"] = self.loaded.parameters();
  facts["warnings"] = to_python(self.loaded.warnings());
  facts["yaml"] = py::bytes(self.loaded.yaml());
  facts["rank"] = self.loaded.rank();
  facts["ranks"] = self.team.size();
  return facts;
}

py::object run_case(const CaseHandle& self, const py::object& monitor, const OutputArgument& output,
                    bool verifies) {
  const RunOptions options = run_options(output, verifies);
  return answer(self.team, monitor, [&](Listener& listener) { return self.loaded.run(options, listener); });
}

py::object check_case(const CaseHandle& self, const py::object& monitor) {
  return answer(self.team, monitor, [&](Listener& listener) { return self.loaded.check(listener); });
}

py::object analyze_case(const CaseHandle& self, const py::object& monitor, const Words& wave_speeds,
                        const std::string& invader, const OutputArgument& output) {
  const AnalysisOptions options{.wave_speeds = {wave_speeds.begin(), wave_speeds.end()},
                                .invader = invader,
                                .output = output_of(output)};
  return answer(self.team, monitor,
                [&](Listener& listener) { return self.loaded.analyze(options, listener); });
}

py::object bifurcate_case(const CaseHandle& self, const py::object& monitor, const std::string& parameter,
                          const std::string& from, const std::string& to, const OutputArgument& output) {
  const BifurcationOptions options{
      .parameter = parameter, .from = from, .to = to, .output = output_of(output)};
  return answer(self.team, monitor,
                [&](Listener& listener) { return self.loaded.bifurcate(options, listener); });
}

py::object wave_case(const CaseHandle& self, const py::object& monitor, const std::string& direction,
                     const std::optional<std::string>& speed, const std::string& invader,
                     const OutputArgument& output) {
  WaveOptions options{.direction = direction, .invader = invader, .output = output_of(output)};
  if (speed) options.speed.emplace(*speed);
  return answer(self.team, monitor, [&](Listener& listener) { return self.loaded.wave(options, listener); });
}

py::object sweep_case(const CaseHandle& self, const py::object& monitor, const Words& vary,
                      std::size_t samples, std::uint64_t seed, bool runs, const OutputArgument& output) {
  const SweepOptions options{
      .vary = vary, .samples = samples, .seed = seed, .runs = runs, .output = output_of(output)};
  return answer(self.team, monitor, [&](Listener& listener) { return self.loaded.sweep(options, listener); });
}

py::object fit_case(const CaseHandle& self, const py::object& monitor, std::size_t starts,
                    std::size_t samples, std::uint64_t seed, const OutputArgument& output) {
  const FitOptions options{.starts = starts, .samples = samples, .seed = seed, .output = output_of(output)};
  return answer(self.team, monitor, [&](Listener& listener) { return self.loaded.fit(options, listener); });
}

py::object optimize_case(const CaseHandle& self, const py::object& monitor, bool strategies,
                         const OutputArgument& output) {
  const OptimizeOptions options{
      .compares_strategies = strategies, .output = output_of(output), .keeps_maps = true};
  return answer(self.team, monitor,
                [&](Listener& listener) { return self.loaded.optimize(options, listener); });
}

} // namespace

std::optional<Output> output_of(const OutputArgument& output) {
  if (!output) return std::nullopt;
  const std::map<std::string, Output::Earlier> choices{{"refuse", Output::Earlier::refuse},
                                                       {"overwrite", Output::Earlier::overwrite},
                                                       {"resume", Output::Earlier::resume}};
  return Output{.folder = output->first, .earlier = choices.at(output->second)};
}

RunOptions run_options(const OutputArgument& output, bool verifies) {
  return {.output = output_of(output),
          .keep = output ? RunOptions::Keep::summary : RunOptions::Keep::frames,
          .verifies = verifies};
}

void define_case(py::module_& module) {
  using namespace py::literals;
  py::class_<CaseHandle, Owned<CaseHandle>>(module, "Case")
      .def("facts", facts_of)
      .def("together", [](const CaseHandle& self,
                          const py::function& function) { return call_together(self.team, function); })
      .def("set", changed_case, "changes"_a)
      .def("run", run_case, "monitor"_a, py::kw_only(), "output"_a, "verify"_a)
      .def("check", check_case, "monitor"_a)
      .def("analyze", analyze_case, "monitor"_a, py::kw_only(), "wave_speeds"_a, "invader"_a, "output"_a)
      .def("bifurcate", bifurcate_case, "monitor"_a, py::kw_only(), "parameter"_a, "start"_a, "stop"_a,
           "output"_a)
      .def("wave", wave_case, "monitor"_a, py::kw_only(), "direction"_a, "speed"_a, "invader"_a, "output"_a)
      .def("fit", fit_case, "monitor"_a, py::kw_only(), "starts"_a, "samples"_a, "seed"_a, "output"_a)
      .def("optimize", optimize_case, "monitor"_a, py::kw_only(), "strategies"_a, "output"_a)
      .def("sweep", sweep_case, "monitor"_a, py::kw_only(), "vary"_a, "samples"_a, "seed"_a, "run"_a,
           "output"_a);
  module.def("load", load_case, "source"_a, py::kw_only(), "text"_a, "changes"_a, "comm"_a, "alone"_a);
}

} // namespace epifront::python
