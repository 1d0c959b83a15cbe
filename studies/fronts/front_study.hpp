// Follows a run's front, and sets its measured speeds against the analysis.
#pragma once

#include "analysis/study.hpp"
#include "postprocess/summary.hpp"
#include "studies/fronts/front_land.hpp"
#include "studies/fronts/periodic_fronts.hpp"

namespace epifront {

/// Every function that is not const is collective.
class FrontStudy {
public:
  /// `start` holds the species in order. Throws InputError where no level can be chosen.
  FrontStudy(const Case& problem, const FrontSettings& settings, const Domain& domain, const Frame& start);

  /// Between outputs the front is located only so often, however short the steps.
  enum class Sampling : std::uint8_t { now, when_due };
  /// The followed species, or for one that falls, how far it has fallen. It lasts until the next call.
  Field rising_field(const Frame& species);
  /// The value of that field which marks the front.
  [[nodiscard]] double rise() const { return top_ ? *top_ - level_ : level_; }
  /// Call it with that field after every step, so that the fit does not depend on how often output is
  /// written.
  void observe(const Field& field, double t, std::int64_t steps, Sampling sampling);
  /// In each direction, or NaN, when the sampling was last `now`.
  [[nodiscard]] std::vector<double> positions() const;

  /// The samples so far as plain numbers, for checkpoints.
  std::vector<double> history();
  void restore(const std::vector<double>& history);

  /// Before the run: warnings where the mesh is too coarse or too short for the speed that is expected.
  [[nodiscard]] std::vector<std::string> forecast() const;
  void report(Summary& summary) const;

private:
  void collect_samples();
  [[nodiscard]] FrontShape shape_of(std::size_t d, const FrontHistory& history) const;
  [[nodiscard]] FrontTheory theory(std::size_t d, const FrontHistory& history, double step) const;
  [[nodiscard]] FrontTheory theory_where_uneven(std::size_t d, FrontShape shape,
                                                const std::string& reason) const;
  /// That of the travelling wave, where a front of this shape comes to move at it.
  [[nodiscard]] std::optional<SelectedSpeed> travelling_speed(std::size_t d,
                                                              const FrontHistory& history) const;
  /// Why the medium is not the same everywhere and always, or nothing.
  [[nodiscard]] std::string unevenness() const;

  const Case& problem_;
  const Domain& domain_;
  std::size_t species_;
  FrontLand land_;
  std::optional<double> top_; ///< The value ahead of a species that falls.
  double level_;
  MaskEdges edges_;
  Planes fallen_;
  std::optional<int> channel_; ///< The axis along which the mesh is one.
  Answer<std::shared_ptr<PeriodicFronts>> periodic_;
  FrontTracker tracker_{domain_, rise(), land_.origin()};
  double last_look_ = NAN;
  std::vector<FrontSample> samples_;
};

/// For a case with no `front`: a note on how to get a speed, if it seeds an infection.
std::vector<std::string> advice_without_front(const Case& problem);

} // namespace epifront
