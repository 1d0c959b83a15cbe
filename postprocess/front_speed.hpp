// A front's asymptotic speed from its positions, with what kind of front it is. See docs/fronts.md.
#pragma once

#include "analysis/travelling_wave.hpp"
#include "postprocess/front_tracker.hpp"

#include <optional>

namespace epifront {

/// What the linearised equations say about one direction.
struct FrontTheory {
  enum class Kind : std::uint8_t {
    grows,   ///< A small infection grows, and v_min exists.
    decays,  ///< It does not, so any front is bistable.
    sharp,   ///< It grows, but diffuses only where it is present.
    unknown, ///< The medium is even, but there is no formula.
    uneven,  ///< The medium varies in space or time.
  };
  Kind kind = Kind::unknown;
  std::string reason; ///< Why there is no v_min.
  double v_min = NAN;
  double decay_rate = NAN;               ///< lambda* along the direction.
  double mesh_error = 0;                 ///< What the grid's own dispersion relation adds to v_min.
  std::optional<double> step_error = {}; ///< What the time steps add, where that is known.
  double calm_speed = 0; ///< The mean of v_min both ways, which stays large where wind brings one near 0.
  /// Where the medium repeats in time, or in space along the direction: after how long, or how far.
  std::optional<double> time_period = {};
  std::optional<double> space_period = {};
  bool lags = true;         ///< A pulled front does, by a logarithm, unless its spreading is anomalous.
  std::string setting = {}; ///< What v_min belongs to, unless it is one disease at the disease-free state.
  // Of a sharp front, whose width is about (speed - drift)/growth_rate.
  double growth_rate = NAN;
  double drift = NAN;

  [[nodiscard]] bool repeats() const { return time_period || space_period; }
  /// Wind can bring a speed near 0, so errors are measured against at least a part of the speed in calm air.
  [[nodiscard]] double least_speed_scale() const {
    constexpr double parts = 10;
    return calm_speed / parts;
  }
  /// Whether an error of the mesh or the steps leaves a speed worth reporting.
  [[nodiscard]] bool is_small(double error) const;
  [[nodiscard]] double advised_spacing(double spacing) const {
    constexpr double decay_in_a_cell = 0.2;
    return std::min(decay_in_a_cell / decay_rate, spacing / 2);
  }
};

/// Unknown numbers are NaN.
struct FrontResult {
  /// The status and the kind that code acts on. The others are only shown.
  static constexpr const char* ok = "ok";
  static constexpr const char* pulled = "pulled";
  static constexpr const char* pushed = "pushed";
  static constexpr const char* bistable = "bistable";
  static constexpr const char* average = "average";

  Direction direction;
  std::string status; ///< `ok`, or why there is no speed.
  std::string
      kind; ///< With a speed: pulled, pushed, shallow-tailed, bistable, sharp, unclassified or average.
  std::string note;
  double speed = NAN;
  double uncertainty = NAN;
  double raw_speed = NAN;
  double v_min = NAN;
  double relative_error = NAN;
  double log_coefficient = NAN; ///< Of a pulled front: its speed at time t is about speed - this/t.
  double fit_uncertainty = NAN; ///< The uncertainty without what it has for the mesh and the time step.
  double wave_speed = NAN;      ///< The travelling wave's, for a pushed or bistable front.
  double measured_until = NAN;  ///< The time at which a boundary or a mask ended the measurement, if one did.
};

inline double relative_gap(double speed, double expected) {
  return (speed - expected) / std::abs(expected);
}

/// For a pulled, pushed or bistable front with a speed. The tip of a pushed front can run at
/// v_min for long, until the front behind it catches up. It then has no speed yet.
void set_against_wave(FrontResult& front, const SelectedSpeed& wave);

/// Sets a measured speed against the one that its kind should have, as "; v_min is ...". It may be empty.
std::string comparison_text(const FrontResult& front);

/// The samples of one run, from its start.
class FrontHistory {
public:
  FrontHistory(const Grid& grid, std::vector<FrontSample> samples, MaskEdges edges = {});

  /// Whether the front along direction d is curved: in 2-D, and not spanning the grid from side to side.
  [[nodiscard]] bool is_curved(std::size_t d) const;
  /// The least and greatest position over the second half of its life, if it had one.
  [[nodiscard]] std::optional<std::pair<double, double>> late_range(std::size_t d) const;
  /// The mean time step over that half, or over the run's.
  [[nodiscard]] double late_step(std::size_t d) const;

  /// A front that meets a mask or the boundary is measured up to then.
  [[nodiscard]] FrontResult measure(std::size_t d, const FrontTheory& theory, FrontShape shape) const;

private:
  using Samples = std::span<const FrontSample>;
  /// What ends a front's free run.
  struct Wall {
    double position = 0;
    std::string name;
    const FrontSample* met = nullptr; ///< The first sample at or past it.
  };

  [[nodiscard]] Wall boundary(std::size_t d) const;
  [[nodiscard]] Wall mask_at(double edge, std::size_t d) const;
  /// Those ahead of where the front formed, in order. The boundary is the last.
  [[nodiscard]] std::vector<Wall> walls(std::size_t d) const;
  /// The last run of samples with a position before the wall is met. It may lack one for up to `longest_gap`.
  [[nodiscard]] Samples life(std::size_t d, const Wall& wall, double longest_gap = 0) const;
  [[nodiscard]] FrontResult measure_up_to(const Wall& wall, std::size_t d, const FrontTheory& theory,
                                          FrontShape shape) const;
  /// Fills in the status and the note where the front did not last.
  void check_survival(Samples lived, const Wall& wall, std::size_t d, const FrontTheory& theory,
                      FrontResult& result) const;

  Grid grid_;
  std::vector<FrontSample> samples_;
  MaskEdges edges_;
};

} // namespace epifront
