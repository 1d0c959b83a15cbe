#include "studies/fronts/front_study.hpp"

#include "analysis/settling.hpp"
#include "analysis/waves.hpp"
#include "studies/fronts/discrete_speed.hpp"
#include "text/numbers.hpp"

#include <fmt/format.h>

namespace epifront {
namespace {

constexpr int land_points = 64;
constexpr double most_samples = 4000;
constexpr double peak_over_default_level = 10;

int land_cell(const Axis& axis, int point) {
  return static_cast<int>((point + 0.5) / land_points * axis.cells);
}

/// `step` is the factored method's time step, or NaN.
FrontTheory linear_theory(const Invasion& invasion, Direction direction, FrontShape shape, const Grid& grid,
                          double step) {
  if (!(spectral_abscissa(invasion.jacobian) > 0)) return {FrontTheory::Kind::decays, ""};
  const Wave wave =
      shape == FrontShape::curved ? invasion.ray_speed(direction) : invasion.minimum_speed(direction);
  FrontTheory theory{FrontTheory::Kind::grows, "no infected species diffuses", wave.speed};
  if (!wave.decay) return theory;
  theory.decay_rate = wave.decay_rate(direction);
  theory.mesh_error = mesh_error(invasion, *wave.decay, grid, direction.axis);
  if (step > 0) theory.step_error = step_error(invasion, *wave.decay, grid, direction.axis, step);
  theory.calm_speed = 0.5 * (wave.speed + invasion.minimum_speed({direction.axis, -direction.sign}).speed);
  return theory;
}

} // namespace

FrontStudy::FrontStudy(const Case& problem, const FrontSettings& settings, const Domain& domain,
                       const Frame& start)
    : problem_(problem), domain_(domain), species_(settings.species),
      level_(settings.level ? *settings.level
                            : extremes(domain, start.fields[species_]).second / peak_over_default_level),
      origin_(settings.origin ? *settings.origin : centre_of(domain, start.fields[species_])) {
  if (!(level_ > 0))
    throw InputError(settings.where,
                     "'front' needs the key 'level', since " + start.fields[species_].name + " starts at 0");
  const Grid& grid = domain.grid();
  for (int axis = 0; axis < grid.dimension; ++axis) {
    std::vector<std::array<int, 2>> cells(land_points);
    for (int point = 0; point < land_points; ++point) {
      cells[point][axis] = land_cell(grid.axes[axis], point);
      cells[point][1 - axis] = grid.axes[1 - axis].cell_at(origin_[1 - axis]);
    }
    land_[axis] = values_at(domain, {start.fields.data(), problem.model.species.size()}, cells);
  }
}

void FrontStudy::observe(const Field& field, double t, std::int64_t steps, Sampling sampling) {
  const double gap = (problem_.end.value_or(problem_.start) - problem_.start) / most_samples;
  if (sampling == Sampling::now || t >= samples_.back().t + gap)
    samples_.emplace_back(locate_fronts(domain_, field, t, level_, origin_)).steps =
        static_cast<double>(steps);
}

std::vector<double> FrontStudy::history() const {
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
  samples_.clear();
  for (auto next = history.begin(); next != history.end();) {
    FrontSample& sample = samples_.emplace_back();
    sample.t = *next++;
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

std::set<std::vector<double>> FrontStudy::land_ahead(std::size_t d, const FrontHistory& history) const {
  const Direction direction = directions[d];
  const Axis& axis = domain_.grid().axes[direction.axis];
  const double far_end = direction.sign > 0 ? axis.high : axis.low;
  const auto [low, high] = history.late_range(d).value_or(std::pair(far_end, far_end));
  // The range is moved one point forward, so that it lies ahead of a front that has hardly moved.
  const auto point_at = [&](double position) {
    return std::clamp(Axis{axis.low, axis.high, land_points}.cell_at(position) + direction.sign, 0,
                      land_points - 1);
  };
  const std::size_t count = problem_.model.species.size();
  std::set<std::vector<double>> states;
  for (int point = point_at(low); point <= point_at(high); ++point) {
    const double* first = land_[direction.axis].data() + point * count;
    std::vector<double> state(first, first + count);
    for (const std::size_t s : problem_.model.infected())
      state[s] = 0;
    states.insert(state);
  }
  return states;
}

FrontShape FrontStudy::shape_of(std::size_t d, const FrontHistory& history) const {
  const Expr initial = problem_.model.binder()(problem_.initial.values[species_].expr);
  const bool starts_straight =
      initial.varies_in_space() && !initial.uses(Symbol::Kind::field) &&
      !symbols_in({&initial, 1}).contains(Symbol::coordinate(1 - directions[d].axis));
  return !starts_straight && history.is_curved(d) ? FrontShape::curved : FrontShape::straight;
}

FrontTheory FrontStudy::theory(std::size_t d, const FrontHistory& history, double step) const {
  constexpr double same_land_within = 1e-5;
  const FrontShape shape = shape_of(d, history);
  if (domain_.has_mask()) return {FrontTheory::Kind::uneven, "the mesh has a mask"};
  if (std::ranges::any_of(problem_.schedule, [&](const auto& entry) {
        return entry.first > problem_.start ||
               std::ranges::any_of(problem_.events[entry.second].changes, [](const Event::Change& change) {
                 return change.target.kind == Symbol::Kind::parameter;
               });
      }))
    return {FrontTheory::Kind::uneven, "events change the model during the run"};
  const Dynamics dynamics(problem_.model);
  FrontTheory::Kind without_formula = FrontTheory::Kind::uneven;
  try {
    dynamics.require_uniform(problem_.model.rates());
    dynamics.require_uniform(infected_movement(problem_.model));
    without_formula = FrontTheory::Kind::unknown;
    const Linearisation linearisation(dynamics);
    std::optional<Invasion> ahead;
    for (const std::vector<double>& state : land_ahead(d, history)) {
      Invasion here = linearisation.at(disease_free_state(dynamics, to_vector(state)));
      if (ahead && !here.jacobian.isApprox(ahead->jacobian, same_land_within))
        return {FrontTheory::Kind::uneven, "the state ahead of the front varies from place to place"};
      ahead = std::move(here);
    }
    if (!ahead) return {};
    if (problem_.model.species[species_].infected)
      return linear_theory(ahead->feeding(species_), directions[d], shape, domain_.grid(), step);
    if (ahead->strains().size() > 1)
      throw NoAnswer("the species followed is not infected, and the model has several diseases");
    return linear_theory(*ahead, directions[d], shape, domain_.grid(), step);
  } catch (const NoAnswer& cause) {
    return {without_formula, cause.what()};
  }
}

void FrontStudy::report(Summary& summary) const {
  const int dimension = domain_.dimension();
  summary.tracked = {
      problem_.model.species[species_].name, level_, {origin_.begin(), origin_.begin() + dimension}};
  const FrontHistory history(domain_.grid(), samples_);
  const bool is_factored = summary.method == "factored";
  const FrontSample& middle =
      *std::ranges::lower_bound(samples_, (samples_.front().t + samples_.back().t) / 2, {}, &FrontSample::t);
  const double step =
      is_factored ? (samples_.back().t - middle.t) / (samples_.back().steps - middle.steps) : NAN;
  for (int d = 0; d < 2 * dimension; ++d)
    summary.fronts.push_back(history.measure(d, theory(d, history, step), shape_of(d, history)));
}

std::vector<std::string> FrontStudy::forecast() const {
  constexpr double well_before_the_end = 0.9;
  const FrontHistory history(domain_.grid(), samples_);
  std::vector<std::string> warnings;
  for (int d = 0; d < 2 * domain_.dimension(); ++d) {
    const Crossing& start = samples_.front().crossings[d];
    if (start.state == Crossing::State::at_boundary) continue;
    const FrontTheory expected = theory(d, history, NAN);
    if (std::isnan(expected.decay_rate)) continue;
    const Direction direction = directions[d];
    const Axis& axis = domain_.grid().axes[direction.axis];
    const double from = start.state == Crossing::State::inside ? start.position : origin_[direction.axis];
    const double arrival =
        problem_.start + (direction.sign > 0 ? axis.high - from : from - axis.low) / expected.v_min;
    if (!expected.is_small(expected.mesh_error))
      warnings.push_back(
          fmt::format("warning: the front along {} will be under-resolved; use cells of {:.2g} or less",
                      direction.name(), expected.advised_spacing(axis.spacing())));
    if (expected.v_min > 0 && arrival < well_before_the_end * problem_.end.value_or(-INFINITY))
      warnings.push_back(fmt::format(
          "warning: at v_min the front along {} meets the boundary near t = {:g}, and then has no speed",
          direction.name(), rounded(arrival, 3)));
  }
  return warnings;
}

} // namespace epifront
