#include "postprocess/wave_output.hpp"

#include "postprocess/findings_fronts.hpp"
#include "postprocess/named_values.hpp"
#include "postprocess/table.hpp"
#include "text/columns.hpp"
#include "text/numbers.hpp"
#include "text/spelling.hpp"

#include <fmt/format.h>

namespace epifront {
namespace {

constexpr int wave_speed_digits = 7;

/// To the digits that its error leaves sound, and 0 if there are none.
std::string wave_speed_text(double speed, double error) {
  if (std::abs(speed) <= error) return "0";
  const double sound = error > 0 ? std::ceil(std::log10(std::abs(speed) / error)) : wave_speed_digits;
  return number_text(speed, static_cast<int>(std::min<double>(sound, wave_speed_digits)));
}

std::string selection_sentence(const Json& wave, const Units& units) {
  const std::string kind = wave.at("kind");
  if (kind == "pulled") return "It is pulled by its leading edge, so its speed is v_min.";
  if (kind == "bistable") return "It is bistable: a few invaders die out, so there is no v_min.";
  if (!wave.at("v_min").is_number() || std::isnan(wave["v_min"].get<double>()))
    return "It is pushed from behind: a few invaders neither grow nor die out, so there is no v_min.";
  return fmt::format("It is pushed from behind, so v_min = {} {} is only a lower bound.",
                     number_text(wave["v_min"], wave_speed_digits), units.speed());
}

std::string wave_states_text(const Model& model, const WaveFindings& findings) {
  const TravellingWave& wave = findings.wave;
  const bool is_at_rest = wave.wake == TravellingWave::Wake::at_rest;
  TextRows rows{{"species", "ahead", "highest", is_at_rest ? "behind" : "at the back"}};
  for (std::size_t s = 0; s < model.species.size(); ++s) {
    // The nodes miss the very top of a pulse, and the wake only nears its rest.
    constexpr int digits = 4;
    constexpr double negligible_share = 1e-6;
    const double size = wave.profile.row(s).lpNorm<Eigen::Infinity>();
    const double behind = wave.profile(s, 0);
    rows.push_back({model.species[s].name, number_text(findings.ahead[s], digits),
                    number_text(std::max(findings.ahead[s], wave.profile.row(s).maxCoeff()), digits),
                    number_text(std::abs(behind) < negligible_share * size ? 0 : behind, digits)});
  }
  return in_columns(rows);
}

} // namespace

Json wave_json(const Model& model, const WaveFindings& findings) {
  const TravellingWave& wave = findings.wave;
  const bool is_at_rest = wave.wake == TravellingWave::Wake::at_rest;
  return {{"format", 1},
          {"model", model.name},
          {"direction", findings.direction.name()},
          {"invaders", species_json(model, findings.invaders)},
          {"speed", wave.speed},
          {"kind", name_of(wave.kind)},
          {"v_min", wave.v_min},
          {"selected_speed", wave.selected_speed},
          {"speed_error", wave.speed_error},
          {"decay_rate", wave.decay_rate},
          {"marker", model.species[wave.marker].name},
          {"ahead", by_name(model.species_names(), findings.ahead)},
          {"behind", is_at_rest ? by_name(model.species_names(), wave.profile.col(0)) : Json()},
          {"profile_error", wave.profile_error},
          {"notes", wave.notes}};
}

std::string wave_headline(const Json& wave, const Units& units) {
  const double speed = wave.at("speed");
  const double selected = wave.at("selected_speed");
  const std::string figure = wave_speed_text(selected, wave.at("speed_error"));
  std::string text =
      fmt::format("The front of {} moves at {} {} along {}{}. {}", joined(wave.at("invaders")), figure,
                  units.speed(), wave.at("direction").get<std::string>(),
                  figure.starts_with('-') ? ", so it retreats" : "", selection_sentence(wave, units));
  if (speed != selected)
    text += fmt::format(" The profile is that of a faster wave, at {} {}, which needs a shallower tail.",
                        number_text(speed, wave_speed_digits), units.speed());
  return text;
}

std::string wave_text(const Model& model, const WaveFindings& findings) {
  constexpr int length_digits = 4;
  const TravellingWave& wave = findings.wave;
  std::string text = fmt::format(
      "{}\n\n{}\nAhead, the invaders fall off as exp(-{} z), with z in {}.\n"
      "The profile runs from z = {} to {}, and is good to about {:.0e} of each species' peak.\n",
      wave_headline(wave_json(model, findings), model.units), wave_states_text(model, findings),
      number_text(wave.decay_rate), model.units.length, number_text(wave.z.front(), length_digits),
      number_text(wave.z.back(), length_digits), wave.profile_error);
  for (const std::string& note : wave.notes)
    text += "Note: " + note + ".\n";
  return text;
}

std::vector<std::string> profile_columns(const Model& model) {
  std::vector<std::string> columns = model.species_names();
  columns.insert(columns.begin(), unused_name("z", columns));
  return columns;
}

std::vector<std::vector<double>> profile_rows(const TravellingWave& wave) {
  std::vector<std::vector<double>> rows;
  for (std::size_t node = 0; node < wave.z.size(); ++node) {
    std::vector<double>& row = rows.emplace_back(1, wave.z[node]);
    for (Eigen::Index s = 0; s < wave.profile.rows(); ++s)
      row.push_back(wave.profile(s, node));
  }
  return rows;
}

} // namespace epifront
