// The classes of epifront._core. python/epifront/_core.pyi declares them for Python.
#pragma once

#include "epifront/loaded_case.hpp"
#include "python/binding/perform.hpp"
#include "python/binding/turn.hpp"

namespace epifront::python {

struct CaseHandle {
  Team team;
  LoadedCase loaded;
};

/// A folder, and "refuse", "overwrite" or "resume" for the results that it may hold.
using OutputArgument = std::optional<std::pair<std::string, std::string>>;

std::optional<Output> output_of(const OutputArgument& output);

/// A run with a folder keeps nothing in memory, since Python reads the folder.
RunOptions run_options(const OutputArgument& output, bool verifies);

void define_case(py::module_& module);
void define_built_case(py::module_& module);
void define_stored_frames(py::module_& module);

} // namespace epifront::python
