// What the analysis finds in seasons or on a landscape, and that as JSON and in words.
#pragma once

#include "analysis/findings.hpp"
#include "text/json.hpp"

namespace epifront {

/// Each vector has an entry for every species, and NaN for one that only counts.
struct DiseaseFreeCycle {
  Vector mean; ///< Over the domain and the period.
  Vector lowest;
  Vector highest;
  std::vector<double> times; ///< Through one period. Without seasons there is one.
  std::vector<Vector> means; ///< Over the domain, at each of those.
};

struct SettingFindings {
  /// R0 of a case like this one, which has none or whose events it leaves out.
  struct Nearest {
    std::string what;
    double r0 = NAN;
    double growth_rate = NAN;
  };

  std::string setting = "uniform";
  Units units;
  std::optional<double> time_period;
  std::array<std::optional<double>, 2> space_periods;
  std::string obstacle; ///< Why nothing could be analysed.
  bool keeps_uniform_waves = false;

  Answer<DiseaseFreeCycle> disease_free;
  Answer<double> growth_rate;
  Answer<double> r0;
  Sensitivities r0_sensitivity;
  FrontFindings fronts;
  std::optional<Nearest> nearest;
  std::optional<Nearest> with_walls; ///< Where the wind meets closed sides that `r0` leaves out.
  std::vector<std::string> notes;

  /// Whether its values take the place of those for uniform land.
  [[nodiscard]] bool is_analysed() const { return setting != "uniform" && obstacle.empty(); }
  /// "for the year and the landscape", and the like.
  [[nodiscard]] std::string scope() const;
};

/// Adds them to the JSON of the findings for uniform land.
void add_setting_json(Json& json, const Model& model, const SettingFindings& found);
/// `uniform_text` is that of the findings for uniform land, or empty where they say nothing.
std::string with_setting_text(const std::string& uniform_text, const Model& model,
                              const SettingFindings& found);

} // namespace epifront
