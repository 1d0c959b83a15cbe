#include "postprocess/front_kind.hpp"

#include "postprocess/front_repeats.hpp"

#include <fmt/format.h>

namespace epifront {
namespace {

constexpr const char* errors_left_out = "the uncertainty leaves out the errors of the mesh and the time step";

/// The points that are fitted.
struct Readings {
  Track track;
  bool is_rough = false; ///< They are too few, or too scattered, for more than a line.
  std::string note = {}; ///< How they were chosen, ending in "; ".
};

Readings periodic_readings(const Track& track, const FrontTheory& theory) {
  Readings readings{.track = theory.time_period
                                 ? at_repeating_times(track, *theory.time_period)
                                 : at_repeating_places(track, theory.space_period.value_or(NAN))};
  readings.note = fmt::format("the front is sampled once in each of {} periods in {}",
                              readings.track.points().size(), theory.time_period ? "time" : "space");
  const bool has_both = theory.time_period && theory.space_period;
  readings.is_rough = has_both || !readings.track.can_fit();
  readings.note += has_both ? ", and the period in space scatters those samples, so the fit is rough; "
                   : readings.is_rough ? ", which are too few for more than a rough fit; "
                                       : "; ";
  return readings;
}

/// A pulled front comes from below. One that does not lag, or whose medium hides the mesh's error, needs
/// room.
bool outruns_v_min(const Readings& readings, const FrontTheory& theory) {
  constexpr double room = 0.01;
  const double scale = std::max(std::abs(theory.v_min), theory.least_speed_scale());
  const double margin = theory.repeats() || !theory.lags ? room * scale : 0;
  const Estimate late = readings.is_rough ? readings.track.rough()
                                          : Estimate{.speed = readings.track.slope(Track::last_quarter, 1)};
  return late.speed - late.uncertainty >
         theory.v_min + theory.mesh_error + theory.step_error.value_or(0) + margin;
}

/// For a front that is not pulled.
Estimate settled_speed(const Readings& readings, FrontShape shape) {
  if (readings.is_rough) return readings.track.rough();
  return shape == FrontShape::curved ? readings.track.free_logarithm() : readings.track.steady();
}

std::string pulled_note(const FrontTheory& theory) {
  if (theory.repeats() && theory.mesh_error == 0) return errors_left_out;
  return theory.step_error
             ? "the uncertainty covers the fit, the mesh and the time step"
             : "the uncertainty covers the fit and the mesh, and leaves out the error of the time step";
}

Estimate pulled_speed(const Readings& readings, const FrontTheory& theory, FrontShape shape,
                      FrontResult& result) {
  result.kind = FrontResult::pulled;
  result.note = pulled_note(theory);
  if (!theory.lags) return readings.track.free_logarithm();
  result.log_coefficient = (shape == FrontShape::curved ? 2 : 1.5) / theory.decay_rate;
  const double growth_rate = theory.decay_rate * theory.calm_speed;
  return readings.is_rough ? readings.track.roughly_pulled(result.log_coefficient, growth_rate)
                           : readings.track.pulled(result.log_coefficient, growth_rate);
}

Estimate classify(const Readings& readings, const Sighting& seen, const FrontTheory& theory,
                  FrontResult& result) {
  if (theory.kind == FrontTheory::Kind::uneven) {
    result.kind = FrontResult::average;
    result.note = fmt::format("this is the mean speed over the second half, since {}; {}", theory.reason,
                              errors_left_out);
    return readings.is_rough ? readings.track.rough() : readings.track.average();
  }
  if (theory.kind == FrontTheory::Kind::decays) {
    result.kind = FrontResult::bistable;
    result.note = fmt::format("a small seed does not grow, so this front has no v_min; {}", errors_left_out);
    return settled_speed(readings, seen.shape);
  }
  if (theory.kind == FrontTheory::Kind::sharp) {
    result.kind = "sharp";
    result.note = fmt::format("{}; {}", theory.reason, errors_left_out);
    return settled_speed(readings, seen.shape);
  }
  if (std::isnan(theory.decay_rate)) {
    result.kind = "unclassified";
    result.note = fmt::format("{}; {}", theory.reason, errors_left_out);
    return readings.is_rough ? readings.track.rough() : readings.track.free_logarithm();
  }
  if (!outruns_v_min(readings, theory)) return pulled_speed(readings, theory, seen.shape, result);
  const bool is_shallow = seen.tail < theory.decay_rate;
  result.kind = is_shallow ? "shallow-tailed" : FrontResult::pushed;
  result.note = fmt::format("it outruns v_min, {}; {}",
                            is_shallow ? "since the initial state falls off more slowly than exp(-lambda* "
                                         "x), or uneven land has left such a tail"
                                       : "pushed by the growth behind its tip",
                            errors_left_out);
  return settled_speed(readings, seen.shape);
}

} // namespace

Track known_part(const Track& track) {
  Track known;
  for (const Track::Point& point : track.points())
    if (!std::isnan(point.distance)) known.add(point.t, point.distance);
  return known;
}

void estimate_speed(const Sighting& seen, const FrontTheory& theory, FrontResult& result) {
  constexpr std::size_t fewest_periods = 4;
  Readings readings =
      theory.repeats() ? periodic_readings(seen.track, theory) : Readings{.track = seen.track};
  FrontTheory usable = theory;
  if (theory.repeats() && readings.track.points().size() < fewest_periods) {
    readings = {.track = known_part(seen.track)};
    usable.kind = FrontTheory::Kind::uneven;
    usable.reason = fmt::format("the front was seen through fewer than {} periods of the medium, too few to "
                                "tell the speed that it tends to",
                                fewest_periods);
  }
  const Estimate estimate = classify(readings, seen, usable, result);
  const double bias = result.kind == FrontResult::pulled
                          ? std::abs(theory.mesh_error) + std::abs(theory.step_error.value_or(0))
                          : 0;
  result.note = (theory.setting.empty() ? "" : theory.setting + "; ") + readings.note + result.note;
  result.speed = estimate.speed;
  result.fit_uncertainty = estimate.uncertainty;
  result.uncertainty = estimate.uncertainty + bias;
}

std::string comparison_text(const FrontResult& front) {
  std::string text;
  if (!std::isnan(front.wave_speed)) {
    text = fmt::format("; the travelling wave's speed is {:.6g}", front.wave_speed);
    // A share of a speed that is 0 but for errors says nothing.
    if (std::abs(front.wave_speed) > front.uncertainty)
      text += fmt::format(", a difference of {:+.2g}%", 100 * relative_gap(front.speed, front.wave_speed));
  }
  if (std::isnan(front.v_min)) return text;
  if (front.kind == FrontResult::pulled)
    return fmt::format("; v_min is {:.6g}, a difference of {:+.2g}%", front.v_min,
                       100 * front.relative_error);
  const bool is_bound = front.kind != FrontResult::average;
  return text + fmt::format("; v_min is {:.6g}{}", front.v_min, is_bound ? ", only a lower bound" : "");
}

} // namespace epifront
