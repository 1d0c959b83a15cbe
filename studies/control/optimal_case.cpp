#include "studies/control/optimal_case.hpp"

#include "models/tokens.hpp"
#include "postprocess/geotiff.hpp"
#include "postprocess/output_folder.hpp"
#include "postprocess/table.hpp"

#include <fmt/format.h>

namespace epifront {
namespace {

std::string raster_name(const Control& control, std::size_t knot) {
  return fmt::format("{}{}{}.tif", control_raster_prefix, control.name,
                     control.varies_in_time ? fmt::format("-{:04}", knot) : "");
}

Value map_of(std::initializer_list<std::pair<const char*, std::string>> items) {
  Value map = Value::map();
  for (const auto& [key, text] : items)
    map.set(key, Value::scalar(text));
  return map;
}

class OptimalCase {
public:
  OptimalCase(const Workbench& bench, const Plan& plan)
      : problem_(bench.problem), plan_(plan),
        document_(parse_yaml(location_of("case.yaml", problem_.record))), names_(problem_.field_names()) {
    for (const auto& named : problem_.model.names)
      names_.push_back(named.first);
    std::ranges::copy(document_["data"].keys(), std::back_inserter(names_));
  }

  std::string text(double rtol) && {
    const std::string is_on = problem_.initial.base != InitialState::Base::model ? add_switch() : "";
    for (std::size_t k = 0; k < plan_.controls().size(); ++k) {
      Value& parameter = *document_.find("parameters")->find(plan_.controls()[k].name);
      const std::string chosen = add_control(k);
      parameter.text = is_on.empty() ? chosen : fmt::format("if({}, {}, {})", is_on, chosen, parameter.text);
    }
    const Value control = document_["control"];
    add_output("cumulative", "running_cost", control["minimise"]);
    add_output("cumulative", "spending", control["budget"]["cost"]);
    add_output("derived", "terminal_cost", control["terminal"]);
    document_.find("solver")->set("rtol", Value::number(std::min(rtol, problem_.solver.rtol)));
    return "# The case with the best controls found. It reads them from the files beside it.\n" +
           to_yaml(document_);
  }

private:
  std::string new_name(const std::string& wanted) { return names_.emplace_back(unused_name(wanted, names_)); }

  /// The base state is that of the case's own values, so the controls come on by an event at the start.
  std::string add_switch() {
    std::string name = new_name("controls_on");
    document_.find("model")->find("parameters")->set(name, Value::number(0));
    Value event = Value::map();
    event.set("at", Value::number(problem_.start));
    event.set("set", Value::map()).set(name, Value::number(1));
    std::vector<Value>& events = section("events", Value::list()).items;
    events.insert(events.begin(), event);
    return name;
  }

  /// One that the case lacks goes before the model, which is long.
  Value& section(const std::string& key, Value empty) {
    empty.key = key;
    if (document_.find(key) == nullptr) document_.items.insert(document_.items.begin(), empty);
    return *document_.find(key);
  }

  /// Returns the expression for its value.
  std::string add_control(std::size_t k) {
    const Control& control = plan_.controls()[k];
    if (!control.varies_in_time && !control.varies_in_space)
      return Value::number(plan_.mean(k, problem_.start)).text;
    Value entry = control.varies_in_space
                      ? map_of({{"raster", raster_name(control, 0)}, {"resample", "nearest"}})
                      : map_of({{"series", "controls.csv"},
                                {"column", control.name},
                                {"time_column", "t"},
                                {"time_format", "t"},
                                {"decimal", "point"}});
    if (control.varies_in_space && control.varies_in_time) {
      Value& files = entry.set("raster", Value::map());
      for (std::size_t knot = 0; knot < plan_.knots().size(); ++knot)
        files.set(Value::number(plan_.knots()[knot]).text, Value::scalar(raster_name(control, knot)));
    }
    if (control.varies_in_space && !problem_.georeference)
      entry.set("crs", Value::scalar(problem_.model.units.length));
    // A finer mesh has cells where the mask left none of these.
    if (control.varies_in_space) entry.set("fill", Value::number(plan_.mean(k, problem_.start)));
    entry.set("missing", Value::scalar("none"));
    std::string name = new_name("optimal_" + control.name);
    section("data", Value::map()).set(name, entry);
    return name;
  }

  /// A total cannot name a derived field, so those are written out.
  [[nodiscard]] std::string without_derived(const Value& expression) const {
    std::string text = expression.text;
    const std::vector<Token> tokens = tokenize(expression);
    for (std::size_t k = tokens.size(); k-- > 0;)
      if (const Value* derived = document_["output"]["derived"].find(tokens[k].text);
          derived != nullptr && tokens[k].kind == Token::Kind::name)
        text.replace(tokens[k].offset, tokens[k].text.size(), "(" + without_derived(*derived) + ")");
    return text;
  }

  void add_output(const char* kind, const std::string& wanted, const Value& expression) {
    if (expression.is_null()) return;
    const Value written = Value::scalar(without_derived(expression));
    Value& outputs = document_.find("output")->set_default(kind, Value::map());
    if (outputs[wanted].text != written.text) outputs.set(new_name(wanted), written);
  }

  const Case& problem_;
  const Plan& plan_;
  Value document_;
  std::vector<std::string> names_; ///< Those that are taken.
};

} // namespace

Table controls_table(const Plan& plan) {
  Table table{.columns = {"t"}, .rows = {}};
  for (const Control& control : plan.controls())
    table.columns.push_back(control.name);
  for (const double t : plan.knots()) {
    std::vector<double>& row = table.rows.emplace_back(1, t);
    for (std::size_t k = 0; k < plan.controls().size(); ++k)
      row.push_back(plan.mean(k, t));
  }
  return table;
}

Planes control_maps(const Plan& plan, const Domain& domain, double t) {
  Planes maps = domain.make_planes(plan.controls().size());
  for (int j = 0; j < domain.rows(); ++j)
    for (std::size_t k = 0; k < maps.count(); ++k)
      for (int i = 0; i < domain.columns(); ++i)
        if (domain.is_active(i, j)) maps.row(k, j)[i] = plan.value(k, t, plan.patches().of_cell(i, j));
  return maps;
}

void write_control_rasters(const Workbench& bench, const Plan& plan, const std::filesystem::path& folder) {
  const Domain& domain = bench.ground.landscape.domain;
  const Georeference place =
      bench.problem.georeference.value_or(Georeference{.wkt = "", .units_per_length = 1});
  for (std::size_t k = 0; k < plan.controls().size(); ++k) {
    const Control& control = plan.controls()[k];
    for (std::size_t knot = 0; control.varies_in_space && knot < plan.times_of(k); ++knot) {
      const Planes maps = control_maps(plan, domain, plan.knots()[knot]);
      write_geotiff(domain, place, std::array{Field{control.name, &maps, k}},
                    folder / raster_name(control, knot));
    }
  }
}

std::string optimal_case(const Workbench& bench, const Plan& plan, double rtol) {
  return OptimalCase(bench, plan).text(rtol);
}

} // namespace epifront
