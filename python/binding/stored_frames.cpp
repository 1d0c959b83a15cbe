// The frames of an output folder.
#include "epifront/stored_frames.hpp"

#include "python/binding/classes.hpp"

namespace epifront::python {
namespace {

/// Reading shares nothing with a study, so it takes no Turn, and a run can be watched from another thread.
template <class Read>
auto without_gil(const Read& read) {
  const py::gil_scoped_release others_may_run;
  return read();
}

StoredFrames open_frames(const std::string& folder) {
  return without_gil([&] { return StoredFrames(folder); });
}

template <auto Function, class... Arguments>
py::object read_stored(const StoredFrames& self, const Arguments&... arguments) {
  return to_python(without_gil([&] { return (self.*Function)(arguments...); }));
}

py::object read_stored_case(const std::string& folder) {
  return to_python(without_gil([&] { return stored_case(folder); }));
}

} // namespace

void define_stored_frames(py::module_& module) {
  using namespace py::literals;
  py::class_<StoredFrames>(module, "StoredFrames")
      .def(py::init(&open_frames), "folder"_a)
      .def("stamps", &StoredFrames::stamps)
      .def("times", read_stored<&StoredFrames::times>)
      .def("field_names", read_stored<&StoredFrames::field_names>)
      .def("map_names", read_stored<&StoredFrames::map_names>)
      .def("mesh", read_stored<&StoredFrames::mesh>)
      .def("field", read_stored<&StoredFrames::field, std::string, std::size_t>, "name"_a, "frame"_a)
      .def("map", read_stored<&StoredFrames::map, std::string>, "name"_a);
  module.def("stored_case", read_stored_case, "folder"_a);
}

} // namespace epifront::python
