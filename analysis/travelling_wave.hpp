// The travelling wave itself: u(z) with z = x - c t, which solves D u'' + (c - K) u' + f(u) = 0.
#pragma once

#include "analysis/dynamics.hpp"
#include "models/direction.hpp"

#include <cmath>

namespace epifront {

struct TravellingWave {
  enum class Kind : std::uint8_t {
    pulled,   ///< The growth of the leading edge sets the speed, which is v_min.
    pushed,   ///< What happens behind the edge drives the front faster than that.
    bistable, ///< A few invaders die out, and the front joins two stable states.
  };
  /// How the profile ends behind the front.
  enum class Wake : std::uint8_t { at_rest, cut_short };

  double speed = NAN;          ///< Along the direction, in length per time. Below 0 where the front retreats.
  double v_min = NAN;          ///< NaN where a few invaders do not grow.
  Kind kind = Kind::pulled;    ///< Of the selected wave.
  double selected_speed = NAN; ///< The same as `speed`, unless a faster wave was asked for.
  double speed_error = 0;      ///< How far `selected_speed` moved when the cells were last halved.
  double decay_rate = NAN;     ///< The invaders fall as exp(-decay_rate z) far ahead.

  std::vector<double> z;  ///< Rising along the direction, and 0 where `marker` last has made half its change.
  Matrix profile;         ///< A row for each species of the model, and a column for each z.
  std::size_t marker = 0; ///< A species.
  /// How far the profile moved when the cells were last halved, as a share of each species' peak.
  double profile_error = NAN;
  Wake wake = Wake::at_rest;
  std::vector<std::string> notes; ///< What a reader must know before relying on it.
};

/// There may be a wave, but the search did not find it to the accuracy that it asks of itself.
struct WaveNotFound : NoAnswer {
  using NoAnswer::NoAnswer;
};

/// Throws NoAnswer if the rates, or the movement along the direction, vary in space or time.
void require_steady_medium(const Dynamics& dynamics, Direction direction);

/// The wave that grows from a local introduction, or for a bistable front from a large enough one.
/// @param ahead The state that it invades, at rest.
/// @param invaders The species that are absent ahead and arrive with the front.
/// @throws NoAnswer where coefficients vary, no single front exists, or the solution does not converge.
TravellingWave selected_wave(const Dynamics& dynamics, const Vector& ahead, const Indices& invaders,
                             Direction direction);

/// The wave that a shallower tail leads at `speed`, in length per time. Throws NoAnswer also below the
/// selected speed, and for a bistable front at any speed but its own.
TravellingWave wave_at_speed(const Dynamics& dynamics, const Vector& ahead, const Indices& invaders,
                             Direction direction, double speed);

struct SelectedSpeed {
  TravellingWave::Kind kind = TravellingWave::Kind::pulled;
  double speed = NAN;
};
/// Those of `selected_wave`, without the profile. A pulled front is told quickly. Throws NoAnswer likewise,
/// and where it would not be quick.
SelectedSpeed selected_speed(const Dynamics& dynamics, const Vector& ahead, const Indices& invaders,
                             Direction direction);

/// "pulled", "pushed" or "bistable".
std::string name_of(TravellingWave::Kind kind);

} // namespace epifront
