// The questions that can be asked of a setting with seasons or a landscape.
#pragma once

#include "studies/settings/medium.hpp"
#include "studies/settings/setting.hpp"

namespace epifront {

/// A failure of the solver counts as no answer.
template <class Work>
auto answer_of(const Work& work) {
  return Answer<decltype(work())>([&] {
    try {
      return work();
    } catch (const RunError& failure) {
      throw NoAnswer(failure.cause());
    }
  });
}

/// For the ranks that have cells of the setting's case. Every function is collective, and those without an
/// Answer throw NoAnswer.
class SettingStudy {
public:
  /// The setting must have no obstacle, and outlive it. Throws InputError for a value outside its range.
  /// The waves are those of the parts that feed the `followed` species, or else of the fastest part.
  SettingStudy(const Setting& setting, const Venue& venue, std::optional<std::size_t> followed = {});

  [[nodiscard]] const Answer<double>& growth_rate() const { return growth_rate_; }
  Answer<DiseaseFreeCycle> disease_free();
  Answer<double> reproduction_number();
  Answer<Wave> straight_wave(Direction direction);
  /// From a point outbreak in 2-D.
  Answer<Wave> ray_wave(Direction direction);
  /// Whether two parts of the infection set the speed together.
  bool is_anomalous(Direction direction);

  /// With `maps`, it adds those of the parameters that it can make.
  Sensitivities r0_indices(const Answer<double>& r0, std::vector<NamedMap>* maps,
                           const std::function<void(double)>& report_share);
  /// Of v_min along +x.
  Sensitivities speed_indices(const std::function<void(double)>& report_share);
  std::vector<NamedMap> infection_maps();
  /// What the reader of its results should know.
  std::vector<std::string> notes();

private:
  struct Lead {
    Wave wave;
    Indices part; ///< That which sets the speed, or none where a pair does.
  };

  Medium& medium_of(const Indices& part);
  Medium& whole() { return medium_of(setting_.problem.model.infected()); }
  /// The least speed of a tail that all these parts share.
  Wave wave_of(const std::vector<Indices>& parts, Direction direction, FrontShape shape);
  Lead lead_among(const std::vector<Indices>& parts, Direction direction, FrontShape shape);
  void require_no_faster_rival(std::size_t species, double speed, Direction direction, FrontShape shape);
  Answer<Lead> lead(Direction direction, FrontShape shape);
  /// The medium with a parameter larger by a share `step`.
  std::shared_ptr<Medium> nearby(Medium& medium, std::size_t parameter, double step);
  /// For each parameter, the change of the growth for a relative change in it.
  Vector growth_slopes(Medium& medium, double birth_share, const Decay& tail,
                       const std::function<void(double)>& report_share);

  const Setting& setting_;
  Venue venue_;
  std::optional<std::size_t> followed_;
  std::map<Indices, std::unique_ptr<Medium>> media_;
  /// Those without a mesh are small, and serve for R0 and for the speed.
  std::map<std::tuple<const Medium*, std::size_t, double>, std::shared_ptr<Medium>> nearby_;
  Answer<double> growth_rate_;
  std::map<std::pair<std::string, FrontShape>, Answer<Lead>> leads_;
  std::vector<std::string> notes_;
};

} // namespace epifront
