#include "postprocess/setting_findings.hpp"

#include "postprocess/findings_fronts.hpp"
#include "postprocess/named_values.hpp"
#include "text/columns.hpp"
#include "text/numbers.hpp"

#include <fmt/format.h>

namespace epifront {
namespace {

Json number_or_null(const std::optional<double>& number) {
  return number ? Json(*number) : Json();
}

class JsonPatch {
public:
  JsonPatch(Json& json, const Model& model, const SettingFindings& found)
      : json_(json), model_(model), found_(found) {}

  void apply() {
    json_["uniform_R0"] = json_["R0"];
    const double r0 = is_known("R0", found_.r0) ? *found_.r0 : NAN;
    json_["R0"] = r0;
    json_["R0_scope"] = found_.scope();
    json_["R0_squared"] = r0 * r0;
    json_["sensitivity"] = indices("sensitivity", found_.r0_sensitivity);
    set_disease_free();
    set_fronts();
  }

private:
  template <class Type>
  bool is_known(const std::string& key, const Answer<Type>& answer) {
    if (answer)
      json_["reasons"].erase(key);
    else
      json_["reasons"][key] = answer.reason();
    return static_cast<bool>(answer);
  }

  Json indices(const std::string& key, const Sensitivities& answer) {
    is_known(key, answer);
    return ranked_indices(model_, answer);
  }

  void set_disease_free() {
    json_["disease_free"] = nullptr;
    if (!is_known("disease_free", found_.disease_free)) return;
    const std::vector<std::string> names = model_.species_names();
    const bool has_growth = is_known("growth_rate", found_.growth_rate);
    is_known("stable", found_.growth_rate);
    json_["disease_free"] = {{"state", by_name(names, found_.disease_free->mean)},
                             {"stable", has_growth ? Json(*found_.growth_rate <= 0) : Json()},
                             {"growth_rate", has_growth ? *found_.growth_rate : NAN},
                             {"eigenvalues", nullptr},
                             {"lowest", by_name(names, found_.disease_free->lowest)},
                             {"highest", by_name(names, found_.disease_free->highest)}};
  }

  void forget_reasons(std::initializer_list<std::string_view> starts) {
    const Json reasons = json_["reasons"];
    for (const auto& item : reasons.items())
      if (std::ranges::any_of(starts, [&](std::string_view start) { return item.key().starts_with(start); }))
        json_["reasons"].erase(item.key());
  }

  /// Where only the sides vary, the speeds are still those of uniform land.
  void set_fronts() {
    const Json uniform_invasion = json_.value("invasion", Json());
    forget_reasons({"invasion"});
    if (!found_.keeps_uniform_waves) {
      forget_reasons({"waves", "ray_speed", "kind"});
      json_["v_min_sensitivity"] = indices("v_min_sensitivity", found_.fronts.speed_sensitivity);
    }
    Json reasons = json_["reasons"];
    if (!found_.keeps_uniform_waves) add_waves_json(model_, found_.fronts, json_, reasons);
    add_invasion_json(model_, found_.fronts, json_, reasons);
    if (found_.keeps_uniform_waves && found_.fronts.invasion && !uniform_invasion.is_null()) {
      json_["invasion"]["waves"] = uniform_invasion["waves"];
      if (uniform_invasion["waves"]["+x"]["v_min"].is_number()) reasons.erase("invasion.waves");
    }
    json_["reasons"] = reasons;
  }

  Json& json_;
  const Model& model_;
  const SettingFindings& found_;
};

std::string growth_words(double rate, const Units& units) {
  if (std::isinf(rate)) return "an event wipes a small infection out";
  return fmt::format("a small infection {} at {} {}", rate > 0 ? "grows" : "fades",
                     number_text(std::abs(rate)), units.each_time());
}

std::string verdict_text(const SettingFindings& found) {
  std::string text = found.r0 ? fmt::format("R0 = {}   R0² = {}   {}\n", number_text(*found.r0),
                                            number_text(*found.r0 * *found.r0), found.scope())
                              : fmt::format("No R0 {}: {}\n", found.scope(), found.r0.reason());
  if (found.growth_rate)
    text += fmt::format("  {}{}\n", growth_words(*found.growth_rate, found.units),
                        found.time_period ? ", over a whole period" : "");
  return text;
}

std::string cycle_text(const Model& model, const SettingFindings& found) {
  if (!found.disease_free) return "";
  TextRows rows{{"", "mean", "lowest", "highest"}};
  const DiseaseFreeCycle& cycle = *found.disease_free;
  for (std::size_t s = 0; s < model.species.size(); ++s)
    if (!model.species[s].infected && !std::isnan(cycle.mean[s]))
      rows.push_back({model.species[s].name, number_text(cycle.mean[s]), number_text(cycle.lowest[s]),
                      number_text(cycle.highest[s])});
  return rows.size() > 1 ? "\nDisease-free state\n" + in_columns(rows) : "";
}

std::string setting_indices_text(const Model& model, const SettingFindings& found) {
  std::vector<std::pair<std::string, Vector>> columns;
  if (found.r0_sensitivity) columns.emplace_back("R0", *found.r0_sensitivity);
  if (found.fronts.speed_sensitivity) columns.emplace_back("v_min +x", *found.fronts.speed_sensitivity);
  if (columns.empty() || model.parameters.empty()) return "";
  TextRows rows{{""}};
  for (const auto& column : columns)
    rows[0].push_back(column.first);
  for (const std::size_t p : ranked(columns.front().second)) {
    rows.push_back({model.parameters[p].name});
    for (const auto& [title, indices] : columns)
      rows.back().push_back(std::isnan(indices[p]) ? "-"
                            : indices[p] == 0      ? " 0"
                                                   : fmt::format("{:+.3g}", indices[p]));
  }
  if (columns.front().second.hasNaN())
    rows.push_back({"'-': the parameter moves an edge between cells or changes the period; sweep it."});
  return "\nSensitivity indices: the change in % for 1% more of a parameter, everywhere and always\n" +
         in_columns(rows);
}

std::string remarks_text(const SettingFindings& found) {
  std::string text;
  if (!found.obstacle.empty()) text += "There is no R0 for the whole run, since " + found.obstacle + ".\n";
  for (const auto& nearest : {found.nearest, found.with_walls})
    if (nearest)
      text += fmt::format("With {}, {}{}.\n", nearest->what,
                          std::isnan(nearest->r0) ? "" : "R0 = " + number_text(nearest->r0) + " and ",
                          growth_words(nearest->growth_rate, found.units));
  if (found.fronts.invaded[0] || found.fronts.invasion)
    text += fmt::format("The land that is invaded is given by its means {}.\n", found.scope());
  for (const std::string& note : found.notes)
    text += "Note: " + note + ".\n";
  return text.empty() ? "" : "\n" + text;
}

} // namespace

std::string SettingFindings::scope() const {
  constexpr double year = 365.25;
  const bool repeats = space_periods[0] || space_periods[1];
  const std::string land = setting == "seasonal" ? "" : repeats ? "the repeating landscape" : "the landscape";
  if (!time_period) return "for " + land;
  const std::string span = std::abs(*time_period * units.days().value_or(0) - year) < 1
                               ? "the year"
                               : fmt::format("a period of {:.6g} {}", *time_period, units.times());
  return "for " + span + (land.empty() ? "" : " and " + land);
}

void add_setting_json(Json& json, const Model& model, const SettingFindings& found) {
  json["setting"] = found.setting;
  if (found.setting != "uniform")
    json["period"] = {{"t", number_or_null(found.time_period)},
                      {"x", number_or_null(found.space_periods[0])},
                      {"y", number_or_null(found.space_periods[1])}};
  if (found.is_analysed()) JsonPatch(json, model, found).apply();
  if (!found.obstacle.empty() && json["R0"].is_null())
    json["reasons"]["R0"] = json["reasons"].value("R0", "") + "; " + found.obstacle;
  for (const auto& [key, other] :
       {std::pair("nearest", found.nearest), std::pair("with_walls", found.with_walls)})
    if (other) json[key] = {{"with", other->what}, {"R0", other->r0}, {"growth_rate", other->growth_rate}};
  for (const std::string& note : found.notes)
    json["notes"].push_back(note);
}

std::string with_setting_text(const std::string& uniform_text, const Model& model,
                              const SettingFindings& found) {
  if (!found.is_analysed()) return uniform_text + remarks_text(found);
  std::string text = model.name + "\n\n" + verdict_text(found) + cycle_text(model, found) +
                     (found.keeps_uniform_waves ? "" : spreads_text(model, found.fronts)) +
                     invader_text(model, found.fronts) + setting_indices_text(model, found) +
                     remarks_text(found);
  if (!uniform_text.empty()) text += "\nOn uniform land without edges or events: " + uniform_text;
  return text;
}

} // namespace epifront
