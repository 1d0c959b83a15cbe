#include "postprocess/findings_output.hpp"
#include "postprocess/named_values.hpp"

namespace epifront {
namespace {

Json side_json(ParameterSide side) {
  return side == ParameterSide::unknown ? Json() : Json(side == ParameterSide::above ? "above" : "below");
}

void add_hopf_keys(Json& point, const Diagram::Row& row) {
  constexpr std::array criticalities{"degenerate", "supercritical", "subcritical"};
  const HopfCycles& cycles = row.details.cycles;
  point["frequency"] = row.frequency;
  point["criticality"] = criticalities[static_cast<std::size_t>(cycles.criticality)];
  point["lyapunov"] = cycles.lyapunov;
  point["cycles"] = side_json(cycles.side);
  point["stable_cycles"] = cycles.side == ParameterSide::unknown ? Json() : Json(cycles.are_stable);
}

void add_meeting_keys(Json& point, const Model& model, const PointDetails& details) {
  constexpr std::array meetings{"unknown", "invasion", "transcritical", "pitchfork"};
  point["type"] = meetings[static_cast<std::size_t>(details.meeting)];
  point["invaders"] = Json::array();
  for (const std::size_t s : details.invaders)
    point["invaders"].push_back(model.species[s].name);
  point["invades"] = side_json(details.invaded);
}

Json special_points(const Model& model, const Diagram& diagram, BranchPoint::Kind kind) {
  std::multimap<double, Json> points;
  for (const Diagram::Row& row : diagram.rows) {
    if (row.kind != kind) continue;
    Json point{{"value", row.value},
               {"R0", row.r0},
               {"branch", row.branch},
               {"state", by_name(model.species_names(), row.state)}};
    if (kind == BranchPoint::Kind::hopf) add_hopf_keys(point, row);
    if (kind == BranchPoint::Kind::fold) point["kink"] = row.details.is_kink;
    if (kind == BranchPoint::Kind::branch) add_meeting_keys(point, model, row.details);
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
                  {"branch_points", special_points(model, diagram, BranchPoint::Kind::branch)},
                  {"notes", diagram.notes}});
}

} // namespace epifront
