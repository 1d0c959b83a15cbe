#include "postprocess/findings_fronts.hpp"

#include "postprocess/named_values.hpp"
#include "text/columns.hpp"
#include "text/numbers.hpp"
#include "text/spelling.hpp"

#include <fmt/format.h>

namespace epifront {
namespace {

std::string state_words(const Model& model, const InvadedFront& front) {
  std::vector<std::string> values;
  for (std::size_t s = 0; s < model.species.size(); ++s)
    if (std::abs(front.state[s]) > 0)
      values.push_back(model.species[s].name + " = " + number_text(front.state[s]));
  return values.empty() ? "empty land" : "land with " + joined(values);
}

std::string invasion_words(const Model& model, const InvadedFront& front) {
  return fmt::format("the front is that of {}, into {}{}", species_list(model, front.invaders),
                     state_words(model, front),
                     front.leaders.empty() ? "" : ", behind that of " + species_list(model, front.leaders));
}

std::string selection_words(const Model& model, const Pace& pace) {
  const std::string names = species_list(model, pace.selected.species);
  return pace.is_anomalous ? "v_min is set by " + names + " together, and is faster than either part alone"
                           : "v_min is set by " + names;
}

/// The distinct texts on the directions, each with the names of those that share it.
struct ByDirection {
  void add(std::size_t d, const std::string& value) {
    auto known = std::ranges::find(groups, value, &Group::value);
    if (known == groups.end()) known = groups.insert(known, {value, {}});
    known->names.push_back(directions[d].name());
  }

  struct Group {
    std::string value;
    std::vector<std::string> names;

    /// How a sentence on it starts.
    [[nodiscard]] std::string opening() const {
      return names.size() == directions.size() ? "Here" : "Along " + joined(names);
    }
  };
  std::vector<Group> groups;
};

std::string part_table(const Model& model, const Pace& pace) {
  TextRows rows{{"part", "growth rate", "its own v_min", ""}};
  for (const Pace::Part& part : pace.parts)
    rows.push_back({species_list(model, part.species), number_text(part.growth),
                    part.wave ? number_text(part.wave->speed) : "none", part.is_selected ? "selected" : ""});
  if (pace.is_anomalous)
    rows.push_back({"One of those selected feeds the other, and together they outrun both."});
  return in_columns(rows);
}

std::string parts_text(const Model& model, const Findings::Spreads& waves) {
  ByDirection tables;
  for (std::size_t d = 0; d < directions.size(); ++d)
    if (waves[d].pace && waves[d].pace->parts.size() > 1) tables.add(d, part_table(model, *waves[d].pace));
  std::string text;
  for (const auto& group : tables.groups)
    text += fmt::format("\n  {} the invaders fall into parts that do not all feed each other:\n{}",
                        group.opening(), group.value);
  return text;
}

/// Empty for a pulled front, whose speed is v_min.
std::string kind_words(const Findings::Spread& spread) {
  const Answer<SelectedSpeed>& selected = spread.selected;
  if (!selected)
    return selected.reason().empty()
               ? ""
               : "v_min may be only a lower bound, since the travelling wave was not found: " +
                     selected.reason();
  if (selected->kind == TravellingWave::Kind::pulled) return "";
  return fmt::format("{} front is {}, and moves at {}{}", spread.straight ? "the" : "a large seed's",
                     name_of(selected->kind), number_text(selected->speed),
                     spread.straight ? ": v_min is only a lower bound" : "");
}

std::string kinds_text(const Findings::Spreads& waves) {
  ByDirection kinds;
  for (std::size_t d = 0; d < directions.size(); ++d)
    if (const std::string words = kind_words(waves[d]); !words.empty()) kinds.add(d, words);
  std::string text;
  for (const auto& group : kinds.groups)
    text += fmt::format("  {} {}.\n", group.opening(), group.value);
  return text;
}

std::string speed_table(const Model& model, const Findings::Spreads& waves) {
  TextRows rows{{"", "v_min", "decay rate", "ray speed in 2-D"}};
  for (std::size_t d = 0; d < directions.size(); ++d) {
    const Findings::Spread& spread = waves[d];
    if (spread.straight)
      rows.push_back({directions[d].name(), number_text(spread.straight->speed),
                      number_text(spread.straight->decay_rate(directions[d])),
                      spread.ray ? number_text(spread.ray->speed) : "none: " + spread.ray.reason()});
    else
      rows.push_back({"No v_min along " + directions[d].name() + ": " + spread.straight.reason()});
  }
  if (std::ranges::none_of(waves,
                           [](const Findings::Spread& each) { return static_cast<bool>(each.straight); }))
    return "  No v_min: " + waves[0].straight.reason() + "\n" + kinds_text(waves);
  return in_columns(rows) + kinds_text(waves) + parts_text(model, waves);
}

Json parts_json(const Model& model, const Answer<Pace>& pace, Direction direction) {
  Json json = Json::array();
  for (const Pace::Part& part : pace ? pace->parts : std::vector<Pace::Part>())
    json.push_back({{"species", species_json(model, part.species)},
                    {"growth_rate", part.growth},
                    {"v_min", part.wave ? part.wave->speed : NAN},
                    {"decay_rate", part.wave ? part.wave->decay_rate(direction) : NAN},
                    {"selected", part.is_selected}});
  return json;
}

/// The keys of the reasons start with `prefix`.
Json spreads_json(const Model& model, const Findings::Spreads& waves, const std::string& prefix,
                  Json& reasons) {
  Json json;
  for (std::size_t d = 0; d < directions.size(); ++d) {
    const Findings::Spread& spread = waves[d];
    const std::string name = directions[d].name();
    if (!spread.straight && !reasons.contains(prefix + "waves"))
      reasons[prefix + "waves"] = spread.straight.reason();
    if (spread.straight && !spread.ray) reasons[prefix + "ray_speed " + name] = spread.ray.reason();
    json[name] = {{"v_min", spread.straight ? spread.straight->speed : NAN},
                  {"decay_rate", spread.straight ? spread.straight->decay_rate(directions[d]) : NAN},
                  {"ray_speed", spread.straight && spread.ray ? spread.ray->speed : NAN},
                  {"kind", spread.selected ? Json(name_of(spread.selected->kind)) : Json()},
                  {"speed", spread.selected ? spread.selected->speed : NAN}};
    if (!spread.selected.reason().empty()) reasons[prefix + "kind " + name] = spread.selected.reason();
    if (spread.pace && spread.pace->parts.size() > 1)
      json[name]["parts"] = parts_json(model, spread.pace, directions[d]);
  }
  return json;
}

Json invaded_json(const Model& model, const InvadedFront& front) {
  return {{"state", by_name(model.species_names(), front.state)},
          {"invaders", species_json(model, front.invaders)}};
}

Json invasion_json(const Model& model, std::size_t invader, const Findings::Invader& found, Json& reasons) {
  Json json = invaded_json(model, found.front);
  json["invader"] = model.species[invader].name;
  json["invasion_number"] = found.number ? *found.number : NAN;
  if (!found.number) reasons["invasion.invasion_number"] = found.number.reason();
  json["growth_rate"] = found.growth_rate;
  json["waves"] = spreads_json(model, found.waves, "invasion.", reasons);
  return json;
}

} // namespace

std::string spreads_text(const Model& model, const FrontFindings& findings) {
  ByDirection settings;
  for (std::size_t d = 0; d < directions.size(); ++d)
    if (findings.invaded[d]) settings.add(d, invasion_words(model, *findings.invaded[d]));
  std::string text = fmt::format("\nFronts ({}, and 1/{})\n", model.units.speed(), model.units.length);
  for (const auto& group : settings.groups)
    text += fmt::format("  {} {}.\n", group.opening(), group.value);
  return text + speed_table(model, findings.waves);
}

std::string invader_text(const Model& model, const FrontFindings& findings) {
  if (!findings.invader) return "";
  const std::string title = "\nInvasion by " + model.species[*findings.invader].name + "\n";
  if (!findings.invasion) return title + "  No answer: " + findings.invasion.reason() + "\n";
  const Findings::Invader& found = *findings.invasion;
  const std::string number = found.number ? "Invasion number = " + number_text(*found.number)
                                          : "No invasion number: " + found.number.reason();
  return fmt::format("{}  It meets {}.\n  {}\n  Growth rate = {} {}\n{}", title,
                     state_words(model, found.front), number, number_text(found.growth_rate),
                     model.units.each_time(), speed_table(model, found.waves));
}

std::string setting_text(const Model& model, const InvadedFront& front, Direction direction) {
  const Indices infected = model.infected();
  std::vector<std::string> clauses;
  const bool has_rival = !part(front.state, infected).isZero(0) || !front.leaders.empty();
  if (has_rival || (!infected.empty() && !std::ranges::includes(infected, front.carriers.species)))
    clauses.push_back(invasion_words(model, front));
  if (front.carriers.parts().size() > 1) {
    const Answer<Pace> pace([&] { return pace_of(front.carriers, direction, FrontShape::straight); });
    if (pace) clauses.push_back(selection_words(model, *pace));
  }
  return joined(clauses, "; ");
}

void add_waves_json(const Model& model, const FrontFindings& findings, Json& json, Json& reasons) {
  json["waves"] = spreads_json(model, findings.waves, "", reasons);
  for (std::size_t d = 0; d < directions.size(); ++d) {
    if (!findings.invaded[d]) continue;
    Json invaded = invaded_json(model, *findings.invaded[d]);
    invaded["behind"] = species_json(model, findings.invaded[d]->leaders);
    json["waves"][directions[d].name()]["invaded"] = invaded;
  }
}

void add_invasion_json(const Model& model, const FrontFindings& findings, Json& json, Json& reasons) {
  if (!findings.invader) return;
  if (!findings.invasion) reasons["invasion"] = findings.invasion.reason();
  json["invasion"] =
      findings.invasion ? invasion_json(model, *findings.invader, *findings.invasion, reasons) : Json();
}

Json ranked_indices(const Model& model, const Sensitivities& answer) {
  const Vector indices = answer ? *answer : Vector::Constant(std::ssize(model.parameters), NAN);
  Json json = Json::object();
  for (const std::size_t p : ranked(indices))
    json[model.parameters[p].name] = indices[p];
  return json;
}

Json species_json(const Model& model, const Indices& species) {
  Json json = Json::array();
  for (const std::size_t s : species)
    json.push_back(model.species[s].name);
  return json;
}

} // namespace epifront
