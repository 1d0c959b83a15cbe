// A front's asymptotic speed from its positions, with what kind of front it is. See docs/methods.md.
#pragma once

#include "postprocess/front_tracker.hpp"

#include <optional>

namespace epifront {

/// What the linearised equations say about one direction.
struct FrontTheory {
  enum class Kind : std::uint8_t {
    grows,   ///< A small infection grows, and v_min exists.
    decays,  ///< It does not, so any front is bistable.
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

  Direction direction;
  std::string status; ///< `ok`, or why there is no speed.
  std::string kind;   ///< With a speed: pulled, pushed, shallow-tailed, bistable, unclassified or average.
  std::string note;
  double speed = NAN;
  double uncertainty = NAN;
  double raw_speed = NAN;
  double v_min = NAN;
  double relative_error = NAN;
  double log_coefficient = NAN; ///< Of a pulled front: its speed at time t is about speed - this/t.
  double fit_uncertainty = NAN; ///< The uncertainty without what it has for the mesh and the time step.
};

/// The samples of one run, from its start.
class FrontHistory {
public:
  FrontHistory(const Grid& grid, std::vector<FrontSample> samples);

  /// Whether the front along direction d is curved: in 2-D, and not spanning the grid from side to side.
  [[nodiscard]] bool is_curved(std::size_t d) const;
  /// The least and greatest position over the second half of its life, if it had one.
  [[nodiscard]] std::optional<std::pair<double, double>> late_range(std::size_t d) const;

  [[nodiscard]] FrontResult measure(std::size_t d, const FrontTheory& theory, FrontShape shape) const;

private:
  /// The last unbroken run of samples with a position, up to where the front first met the boundary.
  [[nodiscard]] std::span<const FrontSample> life(std::size_t d) const;
  [[nodiscard]] const FrontSample* first_at_boundary(std::size_t d) const;
  /// Fills in the status and the note where the front did not last.
  void check_survival(std::size_t d, const FrontTheory& theory, FrontResult& result) const;

  Grid grid_;
  std::vector<FrontSample> samples_;
};

} // namespace epifront
