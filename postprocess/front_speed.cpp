#include "postprocess/front_speed.hpp"

#include "postprocess/front_fit.hpp"

#include <algorithm>
#include <fmt/format.h>

namespace epifront {
namespace {

using State = Crossing::State;
using Medium = FrontTheory::Kind;

constexpr double worst_bias = 0.02;
constexpr double worst_uncertainty = 0.2;
/// Where no formula gives the mesh's error: a tail that falls by e^0.75 in a cell costs about 2%.
constexpr double steepest_tail = 0.75;
/// A boundary is felt from this many decay lengths away.
constexpr double boundary_reach = 5;

/// Wind can bring a speed near 0, so errors are measured against at least a part of the speed in calm air.
double least_speed_scale(const FrontTheory& theory) {
  constexpr double parts = 10;
  return theory.calm_speed / parts;
}

/// A pulled front comes from below.
bool outruns_v_min(const Track& track, const FrontTheory& theory) {
  return track.slope(Track::last_quarter, 1) >
         theory.v_min + theory.mesh_error + theory.step_error.value_or(0);
}

/// Whether the field behind a front falls, in a medium that is not known to feed it.
bool is_fading(const FrontTheory& theory, const Crossing& earlier, const Crossing& last) {
  constexpr double least_share_kept = 0.9;
  return theory.kind != Medium::grows && theory.kind != Medium::uneven &&
         last.peak < least_share_kept * earlier.peak;
}

/// `room` is the distance from the front to the end of the axis.
bool tail_touches_boundary(const FrontTheory& theory, const Crossing& last, const Axis& axis, double room) {
  constexpr double least_share_of_the_axis = 0.05;
  const double decay = std::isnan(theory.decay_rate) ? last.tail_decay : theory.decay_rate;
  return std::isnan(decay) ? room < least_share_of_the_axis * (axis.high - axis.low)
                           : room * decay < boundary_reach;
}

std::span<const FrontSample> second_half(std::span<const FrontSample> life) {
  const double middle = (life.front().t + life.back().t) / 2;
  return {std::ranges::lower_bound(life, middle, {}, &FrontSample::t), life.end()};
}

/// Fills in the speed, its kind and the note. `tail` is the decay rate seen ahead of the front.
void estimate(const Track& track, const FrontTheory& theory, FrontShape shape, double tail,
              FrontResult& result) {
  const bool curved = shape == FrontShape::curved;
  const std::string omitted = "the uncertainty leaves out the errors of the mesh and the time step";
  Estimate estimate = curved ? track.free_logarithm() : track.steady();
  double bias = 0;
  if (theory.kind == Medium::uneven) {
    estimate = track.average();
    result.kind = "average";
    result.note =
        fmt::format("this is the mean speed over the second half, since {}; {}", theory.reason, omitted);
  } else if (theory.kind == Medium::decays) {
    result.kind = "bistable";
    result.note = "a small infection dies out, so this front has no v_min; " + omitted;
  } else if (std::isnan(theory.decay_rate)) {
    estimate = track.free_logarithm();
    result.kind = "unclassified";
    result.note = fmt::format("{}; {}", theory.reason, omitted);
  } else if (outruns_v_min(track, theory)) {
    const bool is_shallow = tail < theory.decay_rate;
    result.kind = is_shallow ? "shallow-tailed" : "pushed";
    result.note =
        fmt::format("it outruns v_min, {}; {}",
                    is_shallow ? "since the initial state falls off more slowly than exp(-lambda* x)"
                               : "pushed by the growth behind its tip",
                    omitted);
  } else {
    result.log_coefficient = (curved ? 2 : 1.5) / theory.decay_rate;
    estimate = track.pulled(result.log_coefficient, theory.decay_rate * theory.calm_speed);
    bias = std::abs(theory.mesh_error) + std::abs(theory.step_error.value_or(0));
    result.kind = FrontResult::pulled;
    result.note =
        theory.step_error
            ? "the uncertainty covers the fit, the mesh and the time step"
            : "the uncertainty covers the fit and the mesh, and leaves out the error of the time step";
  }
  result.speed = estimate.speed;
  result.fit_uncertainty = estimate.uncertainty;
  result.uncertainty = estimate.uncertainty + bias;
}

void withhold(FrontResult& result, const std::string& status, const std::string& note) {
  result = {.direction = result.direction,
            .status = status,
            .kind = "",
            .note = note,
            .raw_speed = result.raw_speed,
            .v_min = result.v_min};
}

} // namespace

bool FrontTheory::is_small(double error) const {
  return error == 0 || std::abs(error) <= worst_bias * std::max(least_speed_scale(*this), std::abs(v_min));
}

FrontHistory::FrontHistory(const Grid& grid, std::vector<FrontSample> samples)
    : grid_(grid), samples_(std::move(samples)) {}

const FrontSample* FrontHistory::first_at_boundary(std::size_t d) const {
  const auto found = std::ranges::find(samples_, State::at_boundary,
                                       [&](const FrontSample& sample) { return sample.crossings[d].state; });
  return found == samples_.end() ? nullptr : &*found;
}

std::span<const FrontSample> FrontHistory::life(std::size_t d) const {
  const FrontSample* first = samples_.data();
  const FrontSample* end = first_at_boundary(d) != nullptr ? first_at_boundary(d) : first + samples_.size();
  while (end != first && end[-1].crossings[d].state != State::inside)
    --end;
  const FrontSample* begin = end;
  while (begin != first && begin[-1].crossings[d].state == State::inside)
    --begin;
  return {begin, end};
}

bool FrontHistory::is_curved(std::size_t d) const {
  if (grid_.dimension < 2) return false;
  const auto met_early = [&](std::size_t across) {
    return first_at_boundary(across) != nullptr &&
           first_at_boundary(across)->t <= second_half(samples_).front().t;
  };
  return d < 2 ? !met_early(2) || !met_early(3) : !met_early(0) || !met_early(1);
}

std::optional<std::pair<double, double>> FrontHistory::late_range(std::size_t d) const {
  if (life(d).empty()) return std::nullopt;
  return std::minmax(second_half(life(d)).front().crossings[d].position,
                     life(d).back().crossings[d].position);
}

void FrontHistory::check_survival(std::size_t d, const FrontTheory& theory, FrontResult& result) const {
  const std::span<const FrontSample> lived = life(d);
  if (const FrontSample* met = first_at_boundary(d))
    return withhold(
        result, "met the boundary",
        met == samples_.data()
            ? "the field starts above the level at this boundary"
            : fmt::format("it got there at t = {:.4g}; end the run sooner, or enlarge the mesh", met->t));
  if (lived.empty())
    return withhold(result, "never formed", "the field never reached the level on this line");
  if (&lived.back() != &samples_.back())
    return withhold(
        result, "died",
        fmt::format("the field fell below the level on this line after t = {:.4g}", lived.back().t));
  const Crossing& last = lived.back().crossings[d];
  if (is_fading(theory, second_half(lived).front().crossings[d], last))
    return withhold(result, "died", "the field behind the front is fading");
  const Axis& axis = grid_.axes[directions[d].axis];
  const double room = directions[d].sign > 0 ? axis.high - last.position : last.position - axis.low;
  if (tail_touches_boundary(theory, last, axis, room))
    withhold(result, "met the boundary",
             "its tail touches the boundary; end the run sooner, or enlarge the mesh");
}

FrontResult FrontHistory::measure(std::size_t d, const FrontTheory& theory, FrontShape shape) const {
  FrontResult result{
      .direction = directions[d], .status = FrontResult::ok, .kind = "", .note = "", .v_min = theory.v_min};
  const std::span<const FrontSample> lived = life(d);
  Track track;
  for (const FrontSample& sample : lived)
    track.add(sample.t - samples_.front().t, directions[d].sign * sample.crossings[d].position);
  result.raw_speed = track.slope(Track::last_half, 1);
  check_survival(d, theory, result);
  if (result.status != FrontResult::ok) return result;

  const double spacing = grid_.axes[directions[d].axis].spacing();
  const double tail = lived.back().crossings[d].tail_decay;
  if (!theory.is_small(theory.mesh_error)) {
    withhold(result, "under-resolved",
             fmt::format("cells of {:.3g} change the speed by more than {:.0f}%; use cells of {:.2g} or less",
                         spacing, 100 * worst_bias, theory.advised_spacing(spacing)));
    return result;
  }
  if (!theory.is_small(theory.step_error.value_or(0))) {
    withhold(
        result, "under-resolved",
        fmt::format("the time steps change the speed by more than {:.0f}%; lower solver.dt or solver.rtol",
                    100 * worst_bias));
    return result;
  }
  if (!track.can_fit()) {
    withhold(result, "not settled", "there are too few steps to fit; run for longer, or set solver.max_dt");
    return result;
  }
  estimate(track, theory, shape, tail, result);
  result.relative_error = (result.speed - theory.v_min) / std::abs(theory.v_min);
  const double slowest_seen = spacing / (lived.back().t - lived.front().t);
  if (result.kind != FrontResult::pulled && tail * spacing > steepest_tail)
    withhold(result, "under-resolved",
             fmt::format("the tail falls by a factor of {:.3g} from cell to cell; use smaller cells",
                         std::exp(tail * spacing)));
  else if (theory.kind != Medium::uneven &&
           !(result.uncertainty <=
             worst_uncertainty * std::max({std::abs(result.speed), least_speed_scale(theory), slowest_seen})))
    withhold(result, "not settled",
             fmt::format("its speed is still changing (the fit gives {:.3g} +- {:.2g}); run for longer",
                         result.speed, result.uncertainty));
  return result;
}

} // namespace epifront
