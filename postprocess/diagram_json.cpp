#include "postprocess/findings_output.hpp"
#include "postprocess/named_values.hpp"

namespace epifront {
namespace {

Json special_points(const Model& model, const Diagram& diagram, BranchPoint::Kind kind) {
  std::multimap<double, Json> points;
  for (const Diagram::Row& row : diagram.rows) {
    if (row.kind != kind) continue;
    Json point{{"value", row.value},
               {"R0", row.r0},
               {"branch", row.branch},
               {"state", by_name(model.species_names(), row.state)}};
    if (kind == BranchPoint::Kind::hopf) point["frequency"] = row.frequency;
    points.emplace(row.value, point);
  }
  Json json = Json::array();
  for (const auto& point : points)
    json.push_back(point.second);
  return json;
}

} // namespace

std::string diagram_json(const Model& model, const Diagram& diagram) {
  Json thresholds = Json::array();
  for (const Threshold& threshold : diagram.thresholds)
    thresholds.push_back({{"value", threshold.value},
                          {"direction", threshold.direction},
                          {"a", threshold.a},
                          {"b", threshold.b}});
  return to_text({{"format", 1},
                  {"model", model.name},
                  {"parameter", model.parameters[diagram.parameter].name},
                  {"from", diagram.low},
                  {"to", diagram.high},
                  {"thresholds", thresholds},
                  {"folds", special_points(model, diagram, BranchPoint::Kind::fold)},
                  {"hopf", special_points(model, diagram, BranchPoint::Kind::hopf)},
                  {"notes", diagram.notes}});
}

} // namespace epifront
