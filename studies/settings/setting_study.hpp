// The questions that can be asked of a setting with seasons or a landscape.
#pragma once

#include "studies/settings/medium.hpp"
#include "studies/settings/setting.hpp"

namespace epifront {

/// For the ranks that have cells of the setting's case. Every function is collective, and those without an
/// Answer throw NoAnswer. A failure of the solver counts as no answer.
class SettingStudy {
public:
  /// The setting must have no obstacle, and outlive it. Throws InputError for a value outside its range.
  SettingStudy(const Setting& setting, const Venue& venue);

  [[nodiscard]] const Answer<double>& growth_rate() const { return growth_rate_; }
  Answer<DiseaseFreeCycle> disease_free();
  Answer<double> reproduction_number();
  /// That of the fastest part of the infection, or of those that feed one species.
  Answer<Wave> wave(Direction direction, FrontShape shape, std::optional<std::size_t> species = {});

  /// The indices of R0, and those of v_min along +x. With `maps`, it adds those that it can make.
  std::pair<Sensitivities, Sensitivities> sensitivities(const Answer<double>& r0, const Answer<Wave>& wave,
                                                        std::vector<NamedMap>* maps,
                                                        const std::function<void(double)>& report_share);
  std::vector<NamedMap> infection_maps();
  /// What the reader of its results should know.
  std::vector<std::string> notes();

private:
  Medium& medium_of(const Indices& part);
  Medium& whole() { return medium_of(setting_.problem.model.infected()); }
  Wave wave_of(Medium& medium, Direction direction, FrontShape shape);
  /// For each parameter, the change of the growth for a relative change in it.
  Vector growth_slopes(Medium& medium, double birth_share, const Decay& tail,
                       const std::function<void(double)>& report_share);

  const Setting& setting_;
  Venue venue_;
  std::map<Indices, std::unique_ptr<Medium>> media_;
  Answer<double> growth_rate_;
  Indices fastest_part_; ///< Along +x.
};

} // namespace epifront
