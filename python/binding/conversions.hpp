// The library's results as plain Python objects, which the package then dresses. They need the GIL.
#pragma once

#include "epifront/built_case.hpp"

#include <pybind11/numpy.h>
#include <pybind11/pybind11.h>
#include <pybind11/stl.h>

namespace epifront::python {

namespace py = pybind11;

/// Bytes that are not UTF-8, as a file's name may have, become escapes.
py::object to_python(const std::string& text);
py::object to_python(const std::vector<std::string>& texts);
py::object to_python(double number);
/// As json.loads of the text that the program would write.
py::object to_python(const Json& json);

/// A NumPy array that takes over the vector's memory.
template <class Number>
requires std::is_arithmetic_v<Number> py::object to_python(std::vector<Number> values) {
  auto owned = std::make_unique<std::vector<Number>>(std::move(values));
  const py::capsule owner(owned.get(),
                          [](void* vector) { delete static_cast<std::vector<Number>*>(vector); });
  const std::vector<Number>* kept = owned.release();
  return py::array_t<Number>(static_cast<py::ssize_t>(kept->size()), kept->data(), owner);
}

// python/epifront/_core.pyi gives the form of each of these.
py::object to_python(Mesh mesh);
py::object to_python(RunResult result);
py::object to_python(const Report& report);
py::object to_python(const WaveReport& report);
py::object to_python(const FitResult& result);
py::object to_python(OptimizeResult result);
py::object to_python(const SweepResult& result);
py::object to_python(SparseRows rows);

} // namespace epifront::python
