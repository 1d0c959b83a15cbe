#include "python/binding/conversions.hpp"

namespace epifront::python {
namespace {

py::object table_to_python(const Table& table) {
  std::vector<double> values;
  values.reserve(table.rows.size() * table.columns.size());
  for (const std::vector<double>& row : table.rows)
    values.insert(values.end(), row.begin(), row.end());
  return py::make_tuple(to_python(table.columns), to_python(std::move(values)));
}

py::dict rows_to_python(const std::map<std::string, Table>& tables) {
  py::dict parts;
  for (const auto& [name, table] : tables)
    parts[name.c_str()] = py::make_tuple(to_python(table.columns), table.rows);
  return parts;
}

py::dict fields_to_python(std::vector<MeshField> fields) {
  py::dict arrays;
  for (MeshField& field : fields)
    arrays[to_python(field.name)] = to_python(std::move(field.values));
  return arrays;
}

py::object frames_to_python(Frames frames) {
  py::dict parts;
  parts["mesh"] = to_python(std::move(frames.mesh));
  parts["times"] = to_python(std::move(frames.times));
  parts["fields"] = fields_to_python(std::move(frames.fields));
  parts["maps"] = fields_to_python(std::move(frames.maps));
  return parts;
}

} // namespace

py::object to_python(const std::string& text) {
  PyObject* decoded =
      PyUnicode_DecodeUTF8(text.data(), static_cast<py::ssize_t>(text.size()), "backslashreplace");
  if (decoded == nullptr) throw py::error_already_set();
  return py::reinterpret_steal<py::object>(decoded);
}

py::object to_python(const std::vector<std::string>& texts) {
  py::list list;
  for (const std::string& text : texts)
    list.append(to_python(text));
  return list;
}

py::object to_python(double number) {
  return py::float_(number);
}

py::object to_python(const Json& json) {
  constexpr int on_one_line = -1;
  return py::module_::import("json").attr("loads")(to_text(json, on_one_line));
}

py::object to_python(Mesh mesh) {
  return py::make_tuple(to_python(std::move(mesh.x)), to_python(std::move(mesh.y)),
                        to_python(std::move(mesh.inside)));
}

py::object to_python(RunResult result) {
  py::dict tables;
  for (const auto& [name, table] : result.tables)
    tables[to_python(name)] = table_to_python(table);
  py::dict parts;
  parts["summary"] = to_python(result.summary);
  parts["tables"] = tables;
  parts["frames"] = result.frames ? frames_to_python(std::move(*result.frames)) : py::none();
  return parts;
}

py::object to_python(const Report& report) {
  return to_python(report.json);
}

py::object to_python(const WaveReport& report) {
  return py::make_tuple(to_python(report.json), to_python(report.profile.columns), report.profile.rows);
}

py::object to_python(const FitResult& result) {
  return py::make_tuple(to_python(result.json), rows_to_python(result.tables), to_python(result.fitted));
}

py::object to_python(OptimizeResult result) {
  return py::make_tuple(to_python(result.json), rows_to_python(result.tables),
                        result.maps ? frames_to_python(std::move(*result.maps)) : py::none());
}

py::object to_python(const SweepResult& result) {
  return py::make_tuple(to_python(result.table), to_python(result.correlations));
}

py::object to_python(SparseRows rows) {
  return py::make_tuple(to_python(std::move(rows.values)), to_python(std::move(rows.columns)),
                        to_python(std::move(rows.starts)));
}

} // namespace epifront::python
