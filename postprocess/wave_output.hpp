// The answer of `wave`, for people and for programs.
#pragma once

#include "analysis/travelling_wave.hpp"
#include "text/json.hpp"

namespace epifront {

/// A wave with the question that it answers.
struct WaveFindings {
  Direction direction;
  Vector ahead;
  Indices invaders;
  TravellingWave wave;
};

Json wave_json(const Model& model, const WaveFindings& findings);
std::string wave_text(const Model& model, const WaveFindings& findings);

/// The place, and then each species.
std::vector<std::string> profile_columns(const Model& model);
std::vector<std::vector<double>> profile_rows(const TravellingWave& wave);

/// What kind of front it is and how fast it goes, in a sentence or two, from the JSON.
std::string wave_headline(const Json& wave, const Units& units);

} // namespace epifront
