#include "inputs/case_reader.hpp"

#include "inputs/case_shape.hpp"
#include "inputs/overrides.hpp"
#include "inputs/sections.hpp"
#include "models/model_builder.hpp"
#include "models/model_file.hpp"

#include <algorithm>

namespace epifront {
namespace {

/// A model alone is run in 0-D for a year.
Value case_around(Value model, const Location& start) {
  Value document = Value::map();
  document.where = start;
  if (model.find("name") == nullptr)
    model.set("name", Value::scalar(std::filesystem::path(start.source->name).stem()));
  document.set("model", std::move(model));
  document.set("time", Value::map()).set("end", Value::number(365));
  return document;
}

Value parse_case(const Location& start) {
  Value document = parse_yaml(start);
  if (document.is_null())
    throw InputError(start, "the case is empty; `epifront new MODEL` prints one to start from");
  if (!document.is_map()) check_shape(document, case_shape(), "the case");
  const bool is_model_alone = document.find("model") == nullptr &&
                              (document.find("species") != nullptr || document.find("extends") != nullptr);
  return is_model_alone ? case_around(document, start) : document;
}

/// Loads the model between the overrides that change it and the others, whose meaning depends on it.
Value apply_overrides(Value& document, const std::vector<std::string>& arguments, const FileReader& read,
                      const std::string& name) {
  std::vector<Override> overrides(arguments.begin(), arguments.end());
  const auto others = std::stable_partition(
      overrides.begin(), overrides.end(), [](const Override& each) { return each.path[0].text == "model"; });
  std::for_each(overrides.begin(), others, [&](const Override& each) { each.apply(document); });
  if (!document["model"].is_scalar() && !document["model"].is_map())
    check_shape(document, case_shape(), "the case");
  Value model = load_model(document["model"], read, name);
  std::for_each(others, overrides.end(), [&](Override& each) {
    each.qualify(model);
    each.apply(document);
  });
  check_shape(document, case_shape(), "the case");
  return model;
}

double size_of(const Grid& grid) {
  return grid.cell_size() * static_cast<double>(grid.cell_count());
}

/// In terms of the place, so that a cell keeps its number on the other meshes of a pilot or a verification.
Expr cell_number_on(const Grid& grid) {
  Expr number = 0;
  for (int axis = grid.dimension - 1; axis >= 0; --axis) {
    const Axis& line = grid.axes[axis];
    number = number * line.cells +
             Expr::make(Op::floor, {(Symbol::coordinate(axis) - Expr(line.low)) / line.spacing()});
  }
  return number;
}

/// The model goes last, since it is long and seldom what a reader looks for.
std::string record(const Value& document, const Value& model) {
  Value ordered = Value::map();
  for (const Key& key : case_shape().keys)
    if (const Value* section = document.find(key.name); section != nullptr && key.name != "model")
      ordered.set(key.name, *section);
  Value& parameters = ordered.set_default("parameters", Value::map());
  for (const Value& item : model["parameters"].items)
    parameters.set_default(item.key, item.is_map() ? item["value"] : item);
  ordered.set("model", model);
  return to_yaml(ordered);
}

} // namespace

Location find_case(const std::string& argument, const FileReader& read) {
  return find_model(Value::scalar(argument), read);
}

CaseDraft::CaseDraft(const Location& start, const std::vector<std::string>& overrides, const FileReader& read)
    : document_(parse_case(start)) {
  Files files;
  Case& result = files.partial;
  result.name = std::filesystem::path(start.source->name).stem();
  files.model = apply_overrides(document_, overrides, read, result.name);
  result.model.units = read_units(files.model);
  result.time_where = document_["time"].key_where.source ? document_["time"].key_where : document_.where;
  read_time(document_, result);
  read_arrival_tables(document_, read, result);
  files.data = read_data(document_, read, result);
  read_mesh(document_, result);
  files_ = std::make_shared<const Files>(std::move(files));
}

CaseDraft CaseDraft::with_parameters(const std::vector<std::string>& overrides) const {
  CaseDraft changed = *this;
  for (const std::string& argument : overrides) {
    Override each(argument);
    if (each.path.size() > 1)
      throw InputError(each.path.front().where, "only a parameter can change once a case is built");
    each.path.insert(each.path.begin(), Value::scalar("parameters", each.path.front().where));
    each.apply(changed.document_);
  }
  return changed;
}

Case CaseDraft::complete(Value document) const {
  const Value& model = files_->model;
  Case result = files_->partial;
  result.model = build_model(model, {result.grid.dimension, document["parameters"], files_->data,
                                     size_of(result.grid), cell_number_on(result.grid), result.clock.date});
  // The analysis takes its inputs from these names. No expression can spell this one.
  for (std::size_t k = 0; k < result.rasters.size(); ++k)
    if (result.rasters[k].timetable)
      result.model.names.emplace(result.rasters[k].name + " at the start", Symbol::field(k));
  read_mask(document, result);
  result.model.is_masked = result.has_mask();
  read_boundaries(document, result);
  read_initial(document, result);
  read_events(document, result);
  read_periods(document, result);
  read_solver(document, result);
  read_front(document, result);
  read_output(document, result);
  read_regions(document, result);
  read_fit(document, result);
  read_control(document, result);
  read_checkpoint(document, result);
  add_warnings(result);
  result.record = record(document, model);
  return result;
}

std::string record_with_rtol(const Case& problem, double rtol) {
  if (rtol == problem.solver.rtol) return problem.record;
  Value document = parse_yaml(location_of("case.yaml", problem.record));
  document.set_default("solver", Value::map()).set("rtol", Value::number(rtol));
  return to_yaml(document);
}

} // namespace epifront
