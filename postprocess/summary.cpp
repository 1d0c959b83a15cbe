#include "postprocess/summary.hpp"

#include "text/columns.hpp"
#include "text/json.hpp"
#include "text/numbers.hpp"
#include "text/spelling.hpp"

#include <fmt/format.h>

namespace epifront {
namespace {

Json finals_json(const std::vector<Summary::Final>& finals) {
  Json json = Json::object();
  for (const Summary::Final& final : finals)
    json[final.name] = {{"mean", final.mean}, {"min", final.min}, {"max", final.max}};
  return json;
}

Json front_json(const FrontResult& front) {
  return {{"status", front.status},
          {"speed", front.speed},
          {"uncertainty", front.uncertainty},
          {"raw_speed", front.raw_speed},
          {"v_min", front.v_min},
          {"relative_error", front.relative_error},
          {"wave_speed", front.wave_speed},
          {"wave_error", relative_gap(front.speed, front.wave_speed)},
          {"measured_until", front.measured_until},
          {"kind", front.kind.empty() ? Json() : Json(front.kind)},
          {"log_coefficient", front.log_coefficient},
          {"note", front.note}};
}

Json text_or_null(const std::string& text) {
  return text.empty() ? Json() : Json(text);
}

Json verification_json(const Verification& found) {
  const auto place = [](const Verification::Move& move) {
    return move.species.empty() ? Json() : Json{{"species", move.species}, {"t", move.t}};
  };
  Json json{{"time_error", found.in_time.share},
            {"time_error_at", place(found.in_time)},
            {"mesh_error", found.in_space.share},
            {"mesh_error_at", place(found.in_space)},
            {"rtol", found.rtol},
            {"dt", found.dt},
            {"cells", found.cells},
            {"note", text_or_null(found.note)},
            {"fronts", Json::object()}};
  for (const Verification::Front& front : found.fronts)
    json["fronts"][front.direction.name()] = {
        {"speed", front.speed},
        {"uncertainty", front.uncertainty},
        {"v_min", front.v_min},
        {"relative_error", (front.speed - front.v_min) / std::abs(front.v_min)},
        {"wave_speed", front.wave_speed},
        {"wave_error", relative_gap(front.speed, front.wave_speed)},
        {"note", text_or_null(front.note)}};
  return json;
}

std::string front_text(const FrontResult& front, const Units& units) {
  if (front.status != FrontResult::ok) return fmt::format("no speed: {} ({})", front.status, front.note);
  std::string measured = fmt::format("{} {}, {}", with_uncertainty(front.speed, front.uncertainty, "+-"),
                                     units.speed(), front.kind);
  if (!std::isnan(front.measured_until)) measured += fmt::format(", up to t = {:.4g}", front.measured_until);
  return measured + comparison_text(front);
}

std::string fronts_text(const Summary& summary) {
  if (!summary.tracked || summary.fronts.empty()) return "";
  TextRows rows;
  std::vector<std::string> notes;
  for (const FrontResult& front : summary.fronts) {
    rows.push_back({front.direction.name(), front_text(front, summary.units)});
    if (front.status == FrontResult::ok && std::ranges::count(notes, front.note) == 0)
      notes.push_back(front.note);
  }
  for (const Summary::Probed& probe : summary.probes)
    rows.push_back({std::isnan(probe.arrival_time)
                        ? "It does not reach " + probe.name
                        : fmt::format("It reaches {} at t = {:.4g}", probe.name, probe.arrival_time)});
  for (const std::string& note : notes)
    rows.push_back({"Note: " + note + "."});
  return fmt::format("\nFront of {} {} the level {:.6g}\n{}", summary.tracked->species,
                     summary.tracked->is_falling ? "as it falls to" : "at", summary.tracked->level,
                     in_columns(rows));
}

std::string firings_text(const Summary& summary) {
  constexpr std::size_t most_listed = 8;
  if (!summary.firings) return "";
  std::vector<std::string> parts;
  for (const auto& [t, event] : *summary.firings)
    if (parts.size() < most_listed) parts.push_back(fmt::format("events.{} at t = {:.9g}", event, t));
  if (summary.firings->size() > parts.size())
    parts.push_back(fmt::format("and {} more", summary.firings->size() - parts.size()));
  return parts.empty() ? "\nNo event's condition turned true\n"
                       : "\nConditions fired " + joined(parts) + "\n";
}

std::string scoped_r0_text(const Summary& summary) {
  if (summary.r0_scope.empty() || std::isnan(summary.r0)) return "";
  return fmt::format("\nR0 = {} {}\n", number_text(summary.r0), summary.r0_scope);
}

} // namespace

std::string summary_json(const Summary& summary) {
  Json json{{"format", 1},
            {"name", summary.name},
            {"status", summary.status},
            {"error", text_or_null(summary.error)},
            {"t", summary.t},
            {"steps", summary.steps},
            {"rejected_steps", summary.rejected_steps},
            {"solve_seconds", summary.solve_seconds},
            {"method", summary.method},
            {"dimension", summary.dimension},
            {"ranks", summary.ranks},
            {"area", summary.area},
            {"final", finals_json(summary.final)},
            {"derived", finals_json(summary.derived)},
            {"cumulative", finals_json(summary.cumulative)},
            {"probes", Json::object()},
            {"front", nullptr},
            {"fronts", Json::object()},
            {"R0", summary.r0},
            {"R0_reason", text_or_null(summary.r0_reason)},
            {"sensitivity", Json::object()},
            {"r0_time", summary.r0_time},
            {"accuracy",
             {{"rtol", summary.accuracy.rtol},
              {"pilot_error", summary.accuracy.pilot_error},
              {"checked_until", summary.accuracy.checked_until},
              {"doubtful_from", summary.accuracy.doubtful_from}}},
            {"warnings", summary.warnings}};
  if (!summary.r0_scope.empty()) json["R0_scope"] = summary.r0_scope;
  json["units"] = {{"time", summary.units.time}, {"length", summary.units.length}};
  if (summary.firings) {
    json["events"] = Json::array();
    for (const auto& [t, event] : *summary.firings)
      json["events"].push_back({{"t", t}, {"event", event}});
  }
  if (summary.verification) json["verification"] = verification_json(*summary.verification);
  for (const auto& [name, index] : summary.sensitivity)
    json["sensitivity"][name] = index;
  for (const Summary::Probed& probe : summary.probes)
    json["probes"][probe.name] = {{"point", probe.point}, {"arrival_time", probe.arrival_time}};
  for (const Summary::Regional& region : summary.regions) {
    Json& entry = json["regions"][region.name] = {{"area", region.area}};
    for (const auto& [name, total] : region.totals)
      entry["totals"][name] = total;
  }
  if (summary.tracked)
    json["front"] = {{"species", summary.tracked->species},
                     {"level", summary.tracked->level},
                     {"origin", summary.tracked->origin},
                     {"falling", summary.tracked->is_falling}};
  for (const FrontResult& front : summary.fronts)
    json["fronts"][front.direction.name()] = front_json(front);
  for (const auto& [name, version] : summary.versions)
    json["versions"][name] = version;
  return to_text(json);
}

std::string summary_text(const Summary& summary) {
  TextRows rows;
  if (summary.dimension > 0) rows.push_back({"", "mean", "min", "max"});
  std::vector<Summary::Final> finals = summary.final;
  for (const auto* more : {&summary.derived, &summary.cumulative})
    finals.insert(finals.end(), more->begin(), more->end());
  for (const Summary::Final& final : finals) {
    rows.push_back({final.name, fmt::format("{:.6g}", final.mean)});
    if (summary.dimension > 0)
      rows.back().insert(rows.back().end(),
                         {fmt::format("{:.6g}", final.min), fmt::format("{:.6g}", final.max)});
  }
  return fmt::format("{}: {} at t = {:.10g}, after {} steps in {:.2f} s\n{}{}{}", summary.name,
                     summary.status, summary.t, summary.steps, summary.solve_seconds,
                     in_columns(rows) + firings_text(summary) + scoped_r0_text(summary), fronts_text(summary),
                     summary.verification ? verification_text(*summary.verification, summary.units) : "");
}

} // namespace epifront
