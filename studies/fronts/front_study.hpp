// Follows a run's front, and sets its measured speeds against the analysis.
#pragma once

#include "inputs/case.hpp"
#include "postprocess/summary.hpp"

namespace epifront {

/// Every function that is not const is collective.
class FrontStudy {
public:
  /// `start` holds the species in order. Throws InputError where no level can be chosen.
  FrontStudy(const Case& problem, const FrontSettings& settings, const Domain& domain, const Frame& start);

  /// Between outputs the front is located only so often, however short the steps.
  enum class Sampling : std::uint8_t { now, when_due };
  /// Call it after every step. The fit uses the steps, so it does not depend on how often output is written.
  void observe(const Field& field, double t, std::int64_t steps, Sampling sampling);
  [[nodiscard]] std::size_t species() const { return species_; }
  [[nodiscard]] double level() const { return level_; }
  /// The latest position in each direction, or NaN.
  [[nodiscard]] std::vector<double> positions() const;

  /// The samples so far as plain numbers, for checkpoints.
  [[nodiscard]] std::vector<double> history() const;
  void restore(const std::vector<double>& history);

  /// Before the run: warnings where the mesh is too coarse or too short for the speed that is expected.
  [[nodiscard]] std::vector<std::string> forecast() const;
  void report(Summary& summary) const;

private:
  [[nodiscard]] FrontShape shape_of(std::size_t d, const FrontHistory& history) const;
  [[nodiscard]] FrontTheory theory(std::size_t d, const FrontHistory& history, double step) const;
  /// The distinct initial states of the land that the front crossed late in the run.
  [[nodiscard]] std::set<std::vector<double>> land_ahead(std::size_t d, const FrontHistory& history) const;

  const Case& problem_;
  const Domain& domain_;
  std::size_t species_;
  double level_;
  std::array<double, 2> origin_;
  std::array<std::vector<double>, 2> land_; ///< The initial state at even points along each line.
  std::vector<FrontSample> samples_;
};

} // namespace epifront
