#include "studies/fronts/front_study.hpp"

#include "postprocess/findings_fronts.hpp"
#include "studies/fronts/discrete_speed.hpp"
#include "text/numbers.hpp"

#include <fmt/format.h>

namespace epifront {
namespace {

constexpr double most_samples = 4000;

/// `step` is the factored method's time step, or NaN.
FrontTheory linear_theory(const Invasion& invasion, Direction direction, FrontShape shape, const Grid& grid,
                          double step) {
  if (invasion.lacks_tail())
    return {.kind = invasion.grows() ? FrontTheory::Kind::sharp : FrontTheory::Kind::decays,
            .reason = sharp_front_reason,
            .growth_rate = std::abs(spectral_abscissa(invasion.jacobian)),
            .drift = direction.sign * invasion.drift[direction.axis].mean()};
  if (!invasion.grows()) return {FrontTheory::Kind::decays, ""};
  const Pace pace = pace_of(invasion, direction, shape);
  const Wave& wave = pace.wave;
  FrontTheory theory{FrontTheory::Kind::grows, "no infected species diffuses", wave.speed};
  if (!wave.decay) return theory;
  theory.decay_rate = wave.decay_rate(direction);
  theory.lags = !pace.is_anomalous;
  theory.mesh_error = mesh_error(pace.selected, *wave.decay, grid, direction.axis);
  if (step > 0) theory.step_error = step_error(pace.selected, *wave.decay, grid, direction.axis, step);
  theory.calm_speed = 0.5 * (wave.speed + invasion.minimum_speed({direction.axis, -direction.sign}).speed);
  return theory;
}

/// A species that falls may start below its level everywhere, and must first rise to the state ahead.
std::vector<FrontSample> once_risen(std::vector<FrontSample> samples) {
  for (std::size_t d = 0; d < directions.size(); ++d) {
    const auto risen = std::ranges::find_if(samples, [&](const FrontSample& sample) {
      return sample.crossings[d].state != Crossing::State::at_boundary;
    });
    for (auto early = samples.begin(); risen != samples.end() && early != risen; ++early)
      early->crossings[d].state = Crossing::State::absent;
  }
  return samples;
}

} // namespace

FrontStudy::FrontStudy(const Case& problem, const FrontSettings& settings, const Domain& domain,
                       const Frame& start)
    : problem_(problem), domain_(domain), species_(settings.species), land_(problem, settings, domain, start),
      top_(land_.falls_from()), level_(settings.level.value_or(land_.usual_level(species_))),
      edges_(mask_edges(domain, land_.origin())) {
  if (!(level_ > 0))
    throw InputError(settings.where,
                     "'front' needs the key 'level', since " + start.fields[species_].name + " starts at 0");
  if (top_) fallen_ = domain.make_planes(1);
  for (int axis = 0; axis < domain.dimension(); ++axis)
    if (is_channel(problem, axis)) channel_ = axis;
  if (!unevenness().empty())
    periodic_ = Answer<std::shared_ptr<PeriodicFronts>>(
        [&] { return std::make_shared<PeriodicFronts>(problem, channel_); });
}

Field FrontStudy::rising_field(const Frame& species) {
  const Field& field = species.fields[species_];
  if (!top_) return field;
  const double top = *top_;
  for (int j = 0; j < domain_.rows(); ++j)
    for (int i = 0; i < domain_.columns(); ++i)
      fallen_.row(0, j)[i] = domain_.is_active(i, j) ? top - field.row(j)[i] : 0;
  return {field.name, &fallen_, 0};
}

void FrontStudy::observe(const Field& field, double t, std::int64_t steps, Sampling sampling) {
  const double gap = (problem_.end.value_or(problem_.start) - problem_.start) / most_samples;
  if (sampling == Sampling::when_due && t < last_look_ + gap) return;
  last_look_ = t;
  tracker_.look(field, t, static_cast<double>(steps));
  if (sampling == Sampling::now) collect_samples();
}

void FrontStudy::collect_samples() {
  std::ranges::copy(tracker_.collect(), std::back_inserter(samples_));
}

std::vector<double> FrontStudy::history() {
  collect_samples();
  std::vector<double> numbers;
  for (const FrontSample& sample : samples_) {
    numbers.insert(numbers.end(), {sample.t, sample.steps});
    for (const Crossing& crossing : sample.crossings)
      numbers.insert(numbers.end(), {static_cast<double>(crossing.state), crossing.position,
                                     crossing.tail_decay, crossing.peak});
  }
  return numbers;
}

void FrontStudy::restore(const std::vector<double>& history) {
  tracker_.collect();
  samples_.clear();
  for (auto next = history.begin(); next != history.end();) {
    FrontSample& sample = samples_.emplace_back();
    sample.t = last_look_ = *next++;
    sample.steps = *next++;
    for (Crossing& crossing : sample.crossings)
      crossing = {static_cast<Crossing::State>(*next++), *next++, *next++, *next++};
  }
}

std::vector<double> FrontStudy::positions() const {
  std::vector<double> positions(2 * static_cast<std::size_t>(domain_.dimension()));
  for (std::size_t d = 0; d < positions.size(); ++d)
    positions[d] = samples_.back().crossings[d].position;
  return positions;
}

FrontShape FrontStudy::shape_of(std::size_t d, const FrontHistory& history) const {
  const Expr initial = problem_.model.binder()(problem_.initial.values[land_.source()].expr);
  const bool starts_straight =
      initial.varies_in_space() && !initial.uses_maps() &&
      !symbols_in({&initial, 1}).contains(Symbol::coordinate(1 - directions[d].axis));
  return !starts_straight && channel_ != directions[d].axis && history.is_curved(d) ? FrontShape::curved
                                                                                    : FrontShape::straight;
}

std::string FrontStudy::unevenness() const {
  if (domain_.has_mask()) return "the mesh has a mask";
  if (problem_.has_conditional_events() || std::ranges::any_of(problem_.schedule, [&](const auto& entry) {
        return entry.first > problem_.start ||
               std::ranges::any_of(problem_.events[entry.second].changes, [](const Event::Change& change) {
                 return change.target.kind == Symbol::Kind::parameter;
               });
      }))
    return "events change the model during the run";
  if (channel_) return "the front runs between sides that hold a value";
  return land_.unevenness();
}

FrontTheory FrontStudy::theory_where_uneven(std::size_t d, FrontShape shape,
                                            const std::string& reason) const {
  const Answer<FrontTheory> repeating([&] { return (*periodic_)->theory(directions[d], shape); });
  return repeating ? *repeating : FrontTheory{FrontTheory::Kind::uneven, reason};
}

std::optional<SelectedSpeed> FrontStudy::travelling_speed(std::size_t d, const FrontHistory& history) const {
  const auto has_wind = [&](const Species& species) {
    Rewriter bind = problem_.model.binder();
    return !bind(species.advection[0].expr).is(0) || !bind(species.advection[1].expr).is(0);
  };
  if (!unevenness().empty() ||
      (shape_of(d, history) == FrontShape::curved && std::ranges::any_of(problem_.model.species, has_wind)))
    return std::nullopt;
  const Answer<SelectedSpeed> selected([&] {
    const std::optional<InvadedFront> ahead = land_.invaded(directions[d], history.late_range(d));
    if (!ahead) throw NoAnswer("the state ahead varies");
    return selected_speed(land_.dynamics(), ahead->state, ahead->invaders, directions[d]);
  });
  return selected ? std::optional(*selected) : std::nullopt;
}

FrontTheory FrontStudy::theory(std::size_t d, const FrontHistory& history, double step) const {
  const FrontShape shape = shape_of(d, history);
  if (const std::string reason = unevenness(); !reason.empty()) return theory_where_uneven(d, shape, reason);
  try {
    const std::optional<InvadedFront> ahead = land_.invaded(directions[d], history.late_range(d));
    if (!ahead)
      return theory_where_uneven(d, shape, "the state ahead of the front varies from place to place");
    FrontTheory found = linear_theory(ahead->carriers, directions[d], shape, domain_.grid(), step);
    found.setting = setting_text(problem_.model, *ahead, directions[d]);
    return found;
  } catch (const NoAnswer& cause) {
    return {FrontTheory::Kind::unknown, cause.what()};
  }
}

void FrontStudy::report(Summary& summary) const {
  const int dimension = domain_.dimension();
  summary.tracked = {.species = problem_.model.species[species_].name,
                     .level = level_,
                     .origin = {land_.origin().begin(), land_.origin().begin() + dimension},
                     .is_falling = top_.has_value()};
  const FrontHistory history(domain_.grid(), top_ ? once_risen(samples_) : samples_, edges_);
  for (int d = 0; d < 2 * dimension; ++d) {
    const double step = summary.method == "factored" ? history.late_step(d) : NAN;
    FrontResult front = history.measure(d, theory(d, history, step), shape_of(d, history));
    if (front.kind == FrontResult::pulled || front.kind == FrontResult::pushed ||
        front.kind == FrontResult::bistable)
      if (const std::optional<SelectedSpeed> wave = travelling_speed(d, history))
        set_against_wave(front, *wave);
    summary.fronts.push_back(front);
  }
}

std::vector<std::string> FrontStudy::forecast() const {
  constexpr double well_before_the_end = 0.9;
  constexpr double decay_lengths_of_a_seed = 5;
  const FrontHistory history(domain_.grid(), samples_);
  std::vector<std::string> warnings;
  for (int d = 0; d < 2 * domain_.dimension(); ++d) {
    const Crossing& start = samples_.front().crossings[d];
    if (start.state == Crossing::State::at_boundary) continue;
    const FrontTheory expected = theory(d, history, NAN);
    if (std::isnan(expected.decay_rate)) continue;
    const Direction direction = directions[d];
    const Axis& axis = domain_.grid().axes[direction.axis];
    const double from =
        start.state == Crossing::State::inside ? start.position : land_.origin()[direction.axis];
    const double room = direction.sign > 0 ? axis.high - from : from - axis.low;
    const double arrival = problem_.start + room / expected.v_min;
    // No speed is expected towards a side on which the seed lies.
    if (room * expected.decay_rate < decay_lengths_of_a_seed && start.state == Crossing::State::absent)
      continue;
    if (!expected.is_small(expected.mesh_error))
      warnings.push_back(
          fmt::format("warning: the front along {} will be under-resolved; use cells of {:.2g} or less",
                      direction.name(), expected.advised_spacing(axis.spacing())));
    if (expected.v_min > 0 && arrival < well_before_the_end * problem_.end.value_or(-INFINITY))
      warnings.push_back(fmt::format("warning: at v_min the front along {} meets the boundary near t = {:g}, "
                                     "and is measured only up to then",
                                     direction.name(), rounded(arrival, 3)));
  }
  return warnings;
}

std::vector<std::string> advice_without_front(const Case& problem) {
  Rewriter bind = problem.model.binder();
  for (const std::size_t s : problem.model.infected())
    if (problem.grid.dimension > 0 && bind(problem.initial.values[s].expr).varies_in_space())
      return {fmt::format(
          "note: to measure how fast the infection spreads, add `front: {{species: {}}}` to the case",
          problem.model.species[s].name)};
  return {};
}

} // namespace epifront
