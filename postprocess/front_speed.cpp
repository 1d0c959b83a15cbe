#include "postprocess/front_speed.hpp"

#include "postprocess/front_kind.hpp"

#include <algorithm>
#include <fmt/format.h>

namespace epifront {
namespace {

using State = Crossing::State;
using Medium = FrontTheory::Kind;
using Life = std::span<const FrontSample>;

constexpr double worst_bias = 0.02;
constexpr double worst_uncertainty = 0.2;
/// Where no formula gives the mesh's error: a tail that falls by e^0.75 in a cell costs about 2%.
constexpr double steepest_tail = 0.75;
constexpr const char* met_the_boundary = "met the boundary";
constexpr const char* not_settled = "not settled";

/// Whether the field behind a front falls, in a medium that is not known to feed it.
bool is_fading(const FrontTheory& theory, const Crossing& earlier, const Crossing& last) {
  constexpr double least_share_kept = 0.9;
  return theory.kind != Medium::grows && theory.kind != Medium::uneven && !theory.repeats() &&
         last.peak < least_share_kept * earlier.peak;
}

Life second_half(Life life) {
  const double middle = (life.front().t + life.back().t) / 2;
  return {std::ranges::lower_bound(life, middle, {}, &FrontSample::t), life.end()};
}

/// From a front to a place ahead of it, or NaN.
double room_before(double place, const FrontSample& sample, std::size_t d) {
  return directions[d].sign * (place - sample.crossings[d].position);
}

/// The decay rate of the tail when it was last clear of a wall, or NaN. In a medium that varies, it is the
/// median. Only the second half of the life counts, since the first tails are those of the seed.
double tail_seen(Life life, std::size_t d, double wall, const FrontTheory& theory) {
  constexpr double decay_lengths_read = 12; // The tracker reads the tail down to e^-9.2 of the level.
  std::vector<double> tails;
  for (const FrontSample& sample : life.empty() ? life : second_half(life)) {
    const double tail = sample.crossings[d].tail_decay;
    if (room_before(wall, sample, d) * tail > decay_lengths_read) tails.push_back(tail);
  }
  if (tails.empty()) return NAN;
  if (theory.kind != Medium::uneven && !theory.repeats()) return tails.back();
  std::ranges::nth_element(tails, tails.begin() + std::ssize(tails) / 2);
  return tails[tails.size() / 2];
}

/// From how far a wall is felt. It changes the field by about exp(-2 lambda room), and a mean speed bears
/// more of that than a fit of the lag does.
double wall_reach(const FrontTheory& theory, double tail, const Axis& axis) {
  constexpr double share_of_the_axis = 0.05;
  const double decay_lengths = theory.kind == Medium::uneven ? 2 : 5;
  const double decay = std::isnan(theory.decay_rate) ? tail : theory.decay_rate;
  return std::isnan(decay) ? share_of_the_axis * (axis.high - axis.low) : decay_lengths / decay;
}

/// `start` is the run's first time.
Track track_of(Life life, std::size_t d, double start) {
  Track track;
  for (const FrontSample& sample : life)
    track.add(sample.t - start, directions[d].sign * sample.crossings[d].position);
  return track;
}

void withhold(FrontResult& result, const std::string& status, const std::string& note) {
  result = {.direction = result.direction,
            .status = status,
            .kind = "",
            .note = note,
            .raw_speed = result.raw_speed,
            .v_min = result.v_min};
}

/// Fills in the speed, or why it cannot be relied on.
void judge(const Sighting& seen, const FrontTheory& theory, double spacing, FrontResult& result) {
  if (!theory.is_small(theory.mesh_error))
    return withhold(
        result, "under-resolved",
        fmt::format("cells of {:.3g} change the speed by more than {:.0f}%; use cells of {:.2g} or less",
                    spacing, 100 * worst_bias, theory.advised_spacing(spacing)));
  if (!theory.is_small(theory.step_error.value_or(0)))
    return withhold(
        result, "under-resolved",
        fmt::format("the time steps change the speed by more than {:.0f}%; lower solver.dt or solver.rtol",
                    100 * worst_bias));
  if (!known_part(seen.track).can_fit())
    return withhold(result, not_settled,
                    "there are too few steps to fit; run for longer, or set solver.max_dt");
  estimate_speed(seen, theory, result);
  result.relative_error = relative_gap(result.speed, theory.v_min);
  const double slowest_seen = spacing / (seen.track.points().back().t - seen.track.points().front().t);
  const bool knows_mesh_error = result.kind == FrontResult::pulled && theory.mesh_error != 0;
  const bool is_sharp = !std::isnan(theory.growth_rate);
  constexpr double widest_cell = 0.7; // As a share of a sharp front's width. It adds about 2% to the speed.
  const double width = std::abs(result.speed - theory.drift) / theory.growth_rate;
  if (is_sharp && spacing > widest_cell * width)
    withhold(result, "under-resolved",
             fmt::format("this sharp front is only about {:.2g} wide; use cells of a fifth of that", width));
  else if (!is_sharp && !knows_mesh_error && seen.tail * spacing > steepest_tail)
    withhold(result, "under-resolved",
             fmt::format("the tail falls by a factor of {:.3g} from cell to cell; use smaller cells",
                         std::exp(seen.tail * spacing)));
  else if (result.kind != FrontResult::average &&
           !(result.uncertainty <= worst_uncertainty * std::max({std::abs(result.speed),
                                                                 theory.least_speed_scale(), slowest_seen})))
    withhold(result, not_settled,
             fmt::format("its speed is still changing (the fit gives {:.3g} +- {:.2g}); run for longer",
                         result.speed, result.uncertainty));
}

/// Why a front that a wall stopped cannot be measured before that, or nothing. `clear` is the part of its
/// life in which it was further from the wall than `reach`.
std::string unfit_for_a_speed(Life lived, Life clear, std::size_t d, double room_left, double reach) {
  const double travelled =
      clear.empty() ? 0 : room_before(clear.back().crossings[d].position, clear.front(), d);
  if (!(travelled > reach)) return "too soon for a speed; enlarge the mesh";
  constexpr double longest_leap = 0.25; // Of the way travelled.
  if (clear.size() == lived.size() && room_left > reach + longest_leap * travelled)
    return "by a leap, since the field rose to the level there before the front came";
  return "";
}

} // namespace

void set_against_wave(FrontResult& front, const SelectedSpeed& wave) {
  if (wave.kind == TravellingWave::Kind::pulled) return;
  const bool seems_pulled = front.kind == FrontResult::pulled;
  front.kind = name_of(wave.kind);
  if (seems_pulled) front.note = "it is pushed too weakly for this run to show it; " + front.note;
  if (seems_pulled && front.speed + front.uncertainty < wave.speed)
    withhold(
        front, not_settled,
        fmt::format("it is still pulled by its tip, but will be pushed to {:.6g}; run for longer, or take "
                    "a larger seed or level",
                    wave.speed));
  front.wave_speed = wave.speed;
}

bool FrontTheory::is_small(double error) const {
  return error == 0 || std::abs(error) <= worst_bias * std::max(least_speed_scale(), std::abs(v_min));
}

FrontHistory::FrontHistory(const Grid& grid, std::vector<FrontSample> samples, MaskEdges edges)
    : grid_(grid), samples_(std::move(samples)), edges_(std::move(edges)) {}

FrontHistory::Wall FrontHistory::boundary(std::size_t d) const {
  const Axis& axis = grid_.axes[directions[d].axis];
  const auto met = std::ranges::find(samples_, State::at_boundary,
                                     [&](const FrontSample& sample) { return sample.crossings[d].state; });
  return {.position = directions[d].sign > 0 ? axis.high : axis.low,
          .name = "the boundary",
          .met = met == samples_.end() ? nullptr : &*met};
}

FrontHistory::Wall FrontHistory::mask_at(double edge, std::size_t d) const {
  const double half_a_cell = grid_.axes[directions[d].axis].spacing() / 2;
  const auto met = std::ranges::find_if(samples_, [&](const FrontSample& sample) {
    return sample.crossings[d].state == State::at_boundary || room_before(edge, sample, d) <= half_a_cell;
  });
  return {.position = edge, .name = "the mask", .met = met == samples_.end() ? nullptr : &*met};
}

std::vector<FrontHistory::Wall> FrontHistory::walls(std::size_t d) const {
  const auto formed = std::ranges::find(samples_, State::inside,
                                        [&](const FrontSample& sample) { return sample.crossings[d].state; });
  std::vector<Wall> found;
  for (const double edge : edges_[d])
    if (formed != samples_.end() && room_before(edge, *formed, d) > 0) found.push_back(mask_at(edge, d));
  found.push_back(boundary(d));
  return found;
}

Life FrontHistory::life(std::size_t d, const Wall& wall, double longest_gap) const {
  const FrontSample* first = samples_.data();
  const FrontSample* end = wall.met != nullptr ? wall.met : first + samples_.size();
  while (end != first && end[-1].crossings[d].state != State::inside)
    --end;
  const FrontSample* begin = end;
  for (const FrontSample* next = end; next != first; --next) {
    if (next[-1].crossings[d].state == State::inside)
      begin = next - 1;
    else if (begin->t - next[-1].t >= longest_gap)
      break;
  }
  return {begin, end};
}

bool FrontHistory::is_curved(std::size_t d) const {
  if (grid_.dimension < 2) return false;
  const FrontSample* end = boundary(d).met;
  const Life watched = end == nullptr ? Life(samples_) : Life(samples_.data(), end + 1);
  const auto met_early = [&](std::size_t across) {
    const FrontSample* met = boundary(across).met;
    return met != nullptr && met->t <= second_half(watched).front().t;
  };
  return d < 2 ? !met_early(2) || !met_early(3) : !met_early(0) || !met_early(1);
}

std::optional<std::pair<double, double>> FrontHistory::late_range(std::size_t d) const {
  const Life lived = life(d, boundary(d));
  if (lived.empty()) return std::nullopt;
  return std::minmax(second_half(lived).front().crossings[d].position, lived.back().crossings[d].position);
}

double FrontHistory::late_step(std::size_t d) const {
  const Life lived = life(d, boundary(d));
  const Life late = second_half(lived.empty() ? Life(samples_) : lived);
  return (late.back().t - late.front().t) / (late.back().steps - late.front().steps);
}

void FrontHistory::check_survival(Life lived, const Wall& wall, std::size_t d, const FrontTheory& theory,
                                  FrontResult& result) const {
  if (wall.met == samples_.data())
    return withhold(result, met_the_boundary, "the field starts past the level at this boundary");
  if (lived.empty() && wall.met != nullptr)
    return withhold(result, met_the_boundary,
                    fmt::format("the field first reached the level there, at t = {:.4g}", wall.met->t));
  if (lived.empty())
    return withhold(result, "never formed", "the field never reached the level on this line");
  const FrontSample& last = wall.met != nullptr ? wall.met[-1] : samples_.back();
  if (&lived.back() != &last && last.t - lived.back().t >= theory.time_period.value_or(0))
    return withhold(
        result, "died",
        fmt::format("the field fell short of the level on this line after t = {:.4g}", lived.back().t));
  if (is_fading(theory, second_half(lived).front().crossings[d], lived.back().crossings[d]))
    withhold(result, "died", "the field behind the front is fading");
}

FrontResult FrontHistory::measure_up_to(const Wall& wall, std::size_t d, const FrontTheory& theory,
                                        FrontShape shape) const {
  FrontResult result{
      .direction = directions[d], .status = FrontResult::ok, .kind = "", .note = "", .v_min = theory.v_min};
  const Axis& axis = grid_.axes[directions[d].axis];
  const Life lived = life(d, wall, theory.time_period.value_or(0));
  const double tail = tail_seen(lived, d, wall.position, theory);
  const double reach = wall_reach(theory, tail, axis);
  Life clear = lived;
  while (!clear.empty() && !(room_before(wall.position, clear.back(), d) >= reach))
    clear = clear.first(clear.size() - 1);
  const Sighting seen{.track = track_of(clear, d, samples_.front().t), .shape = shape, .tail = tail};
  result.raw_speed = known_part(seen.track).slope(Track::last_half, 1);
  check_survival(lived, wall, d, theory, result);
  if (result.status != FrontResult::ok) return result;

  judge(seen, theory, axis.spacing(), result);
  if (wall.met == nullptr && clear.size() == lived.size()) return result;
  std::string obstacle =
      unfit_for_a_speed(lived, clear, d, room_before(wall.position, lived.back(), d), reach);
  if (obstacle.empty() && result.status == not_settled)
    obstacle = "before its speed settled; enlarge the mesh";
  if (!obstacle.empty())
    withhold(result, met_the_boundary,
             wall.met != nullptr
                 ? fmt::format("it got to {} at t = {:.4g}, {}", wall.name, wall.met->t, obstacle)
                 : fmt::format("its tail touches {}, {}", wall.name, obstacle));
  if (result.status != FrontResult::ok) return result;
  result.measured_until = clear.back().t;
  result.note = fmt::format("it is measured until it nears {}; {}", wall.name, result.note);
  return result;
}

FrontResult FrontHistory::measure(std::size_t d, const FrontTheory& theory, FrontShape shape) const {
  const std::vector<Wall> ahead = walls(d);
  FrontResult first = measure_up_to(ahead.front(), d, theory, shape);
  // A pond beside the seed must not hide a front that goes round it, and is past it for the half that counts.
  for (std::size_t k = 1; first.status == met_the_boundary && k < ahead.size(); ++k) {
    const Life lived = life(d, ahead[k]);
    const double cell = grid_.axes[directions[d].axis].spacing();
    if (lived.empty() || !(room_before(ahead[k - 1].position, second_half(lived).front(), d) < -cell))
      continue;
    FrontResult beyond = measure_up_to(ahead[k], d, theory, shape);
    beyond.note = "it went round masked cells on this line; " + beyond.note;
    if (beyond.status == FrontResult::ok) return beyond;
  }
  return first;
}

} // namespace epifront
