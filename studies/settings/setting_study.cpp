#include "studies/settings/setting_study.hpp"

#include "studies/settings/case_edits.hpp"
#include "studies/settings/landscape_sensitivity.hpp"
#include "studies/settings/periods.hpp"

namespace epifront {
namespace {

template <class Work>
auto answer_of(const Work& work) {
  return Answer<decltype(work())>([&] {
    try {
      return work();
    } catch (const RunError& failure) {
      throw NoAnswer(failure.cause());
    }
  });
}

/// The conditions on `new_infections` that hold whatever the values of what varies.
void require_new_infections(const Model& model, Vector mean_state) {
  Dynamics dynamics(model);
  dynamics.make_pointwise();
  const Reproduction reproduction(dynamics);
  mean_state = mean_state.array().isNaN().select(0, mean_state);
  if (dynamics.jacobian(mean_state).allFinite()) reproduction.require_fit(mean_state);
}

/// The largest diffusion and drift of an infection, at a few times.
std::pair<double, double> strongest_movement(const Medium& medium) {
  constexpr int samples = 8;
  const Case& problem = medium.problem();
  const Venue& venue = medium.venue();
  std::vector<Expr> exprs;
  for (const std::size_t s : medium.infection().species) {
    const Species& species = problem.model.species[s];
    exprs.insert(exprs.end(), {species.diffusion.expr,
                               magnitude(species.advection[0].expr) + magnitude(species.advection[1].expr)});
  }
  const SmallInfection none(problem, {});
  LinearRun run(problem, none, venue, CellValues(none.healthy.size() * count_active_cells(venue.domain())),
                {});
  std::pair strongest{0.0, 0.0};
  for (int k = 0; k < samples; ++k) {
    run.simulation().rewind(
        std::lerp(problem.start, problem.end.value_or(problem.start), (k + 0.5) / samples));
    const std::vector<double> largest = largest_magnitudes(venue.ranks(), run.evaluate(exprs), 2);
    strongest = {std::max(strongest.first, largest[0]), std::max(strongest.second, largest[1])};
  }
  return strongest;
}

/// Whether a parameter is part of an angle or a remainder, and so may set a period.
bool changes_timing(const Case& problem, std::size_t parameter) {
  std::vector<Expr> exprs = governing_expressions(problem);
  for (const Parameter& each : problem.model.parameters)
    exprs.push_back(each.value.expr);
  std::vector<Expr> clocks;
  visit(exprs, [&](const Expr& part) {
    const bool repeats = part.op() == Op::sin || part.op() == Op::cos || part.op() == Op::tan ||
                         part.op() == Op::mod || part.op() == Op::floor;
    if (repeats) clocks.push_back(part);
  });
  return problem.model.parameters_behind(clocks).contains(Symbol::parameter(parameter));
}

bool has_crosswind(const Case& problem, Direction direction) {
  Rewriter bind = problem.model.binder();
  return std::ranges::any_of(problem.model.infected(), [&](std::size_t s) {
    return !problem.events.empty() ||
           !bind(problem.model.species[s].advection[1 - direction.axis].expr).is(0);
  });
}

Vector without_round_off(Vector indices) {
  constexpr double round_off = 1e-7;
  return (indices.array().abs() < round_off).select(0, indices);
}

} // namespace

SettingStudy::SettingStudy(const Setting& setting, const Venue& venue, std::optional<std::size_t> followed)
    : setting_(setting), venue_(venue), followed_(followed), growth_rate_(answer_of([&] {
        if (setting.problem.model.infected().empty()) throw NoAnswer("no species is marked 'infected'");
        return whole().growth(1, {});
      })) {}

Medium& SettingStudy::medium_of(const Indices& part) {
  if (const auto known = media_.find(part); known != media_.end()) return *known->second;
  const auto make_seasonal = setting_.varies_in_space ? make_seasonal_landscape : make_seasonal_medium;
  const HealthyStart start = setting_.has_residents ? HealthyStart::near_mean_rest : HealthyStart::as_given;
  std::unique_ptr<Medium> medium = setting_.varies_in_time
                                       ? make_seasonal(setting_.problem, part, venue_, start)
                                       : make_steady_landscape(setting_.problem, part, venue_);
  return *media_.emplace(part, std::move(medium)).first->second;
}

Answer<DiseaseFreeCycle> SettingStudy::disease_free() {
  return answer_of([&] {
    if (media_.empty()) throw NoAnswer(growth_rate_.reason());
    return whole().disease_free();
  });
}

Answer<double> SettingStudy::reproduction_number() {
  return answer_of([&] {
    const double growth = *growth_rate_;
    require_new_infections(setting_.problem.model, whole().disease_free().mean);
    return whole().reproduction_number(growth);
  });
}

Wave SettingStudy::wave_of(const std::vector<Indices>& parts, Direction direction, FrontShape shape) {
  constexpr int bits = 14;
  constexpr double reach_on_a_mesh = 3; // A steeper tail would fall by orders of magnitude from cell to cell.
  constexpr double reach_without = 12;
  const auto sigma = [&](const Decay& tail) {
    double fastest = -INFINITY;
    for (const Indices& part : parts)
      fastest = std::max(fastest, medium_of(part).growth(1, tail));
    return fastest;
  };
  Medium& first = medium_of(parts.front());
  const double growth = first.growth(1, {});
  const auto [diffusion, drift] = strongest_movement(first);
  if (diffusion == 0 && drift == 0) throw NoAnswer("the infection that grows does not move");
  const Dispersion dispersion{.sigma = sigma,
                              .growth = growth,
                              .typical_decay = 1 / (std::sqrt(diffusion / growth) + drift / growth),
                              .reach = setting_.varies_in_space ? reach_on_a_mesh : reach_without,
                              .bits = bits};
  const Wave wave = least_speed(dispersion, direction, shape);
  if (!wave.decay && (setting_.varies_in_space || diffusion > 0))
    throw NoAnswer(
        "no tail sets a least speed: the infection cannot cross all of the land, or does not diffuse");
  return wave;
}

/// As analysis/pace.hpp has it: the fastest part, or a pair whose feeder has the shallower tail.
SettingStudy::Lead SettingStudy::lead_among(const std::vector<Indices>& parts, Direction direction,
                                            FrontShape shape) {
  std::string reason = "this infection does not grow, so it pulls no front";
  std::vector<Lead> singles;
  for (const Indices& part : parts) {
    if (!(medium_of(part).growth(1, {}) > 0)) continue;
    const Answer<Wave> own([&] { return wave_of({part}, direction, shape); });
    if (own) singles.push_back({.wave = *own, .part = part});
    reason = own.reason();
  }
  if (singles.empty()) throw NoAnswer(reason);
  std::vector<Lead> leads = singles;
  for (const Lead& fed : singles)
    for (const Lead& feeder : singles)
      if (feeder.wave.decay_rate(direction) < fed.wave.decay_rate(direction) &&
          std::ranges::count(parts_feeding(setting_.problem, fed.part.front()), feeder.part) > 0)
        leads.push_back({.wave = wave_of({feeder.part, fed.part}, direction, shape), .part = {}});
  constexpr double same_speed = 1e-6;
  return std::ranges::max(leads, {}, [](const Lead& each) {
    return each.wave.speed - (each.part.empty() ? same_speed * std::abs(each.wave.speed) : 0);
  });
}

void SettingStudy::require_no_faster_rival(std::size_t species, double speed, Direction direction,
                                           FrontShape shape) {
  const Case& problem = setting_.problem;
  const Influence influence(problem.model.rates());
  const std::vector<Indices> own = parts_feeding(problem, species);
  for (const Indices& part : infection_parts(problem))
    if (std::ranges::count(own, part) == 0 && influence.reaches(part.front(), species) &&
        or_nan([&] { return lead_among({part}, direction, shape).wave.speed; }) > speed)
      throw NoAnswer("the front of " + species_list(problem.model, part) +
                     " is faster, and --invader gives the speed in its wake");
}

Answer<SettingStudy::Lead> SettingStudy::lead(Direction direction, FrontShape shape) {
  const auto [entry, is_new] = leads_.try_emplace({direction.name(), shape});
  if (!is_new) return entry->second;
  return entry->second = answer_of([&] {
           const Case& problem = setting_.problem;
           if (!(*growth_rate_ > 0)) throw NoAnswer("a small infection does not grow, so it pulls no front");
           if (direction.axis >= problem.grid.dimension && setting_.varies_in_space)
             throw NoAnswer("the mesh has no y");
           if (!setting_.is_endless_along(direction.axis) ||
               (shape == FrontShape::curved && !setting_.is_endless_along(1 - direction.axis)))
             throw NoAnswer("a landscape has one speed only if it repeats, as `period` or periodic sides "
                            "say; a run maps the local speed");
           if (!followed_) return lead_among(infection_parts(problem), direction, shape);
           Lead own = lead_among(parts_feeding(problem, *followed_), direction, shape);
           require_no_faster_rival(*followed_, own.wave.speed, direction, shape);
           return own;
         });
}

Answer<Wave> SettingStudy::straight_wave(Direction direction) {
  return Answer<Wave>([&] { return lead(direction, FrontShape::straight)->wave; });
}

Answer<Wave> SettingStudy::ray_wave(Direction direction) {
  constexpr std::int64_t most_cells = 1024; // It takes about ten times the eigenvalues of a straight front.
  const Case& problem = setting_.problem;
  return Answer<Wave>([&] {
    const Wave straight = *straight_wave(direction);
    if (!setting_.varies_in_space && !has_crosswind(problem, direction)) return straight;
    if (problem.grid.dimension == 1) throw NoAnswer("the mesh has no y");
    if (setting_.varies_in_space && (setting_.varies_in_time || problem.grid.cell_count() > most_cells))
      throw NoAnswer("it is worked out only for steady patches of up to 1,024 cells");
    return lead(direction, FrontShape::curved)->wave;
  });
}

bool SettingStudy::is_anomalous(Direction direction) {
  const Answer<Lead> found = lead(direction, FrontShape::straight);
  return found && found->part.empty();
}

std::shared_ptr<Medium> SettingStudy::nearby(Medium& medium, std::size_t parameter, double step) {
  const std::tuple key(&medium, parameter, step);
  if (const auto known = nearby_.find(key); known != nearby_.end()) return known->second;
  const Case& problem = setting_.problem;
  Case changed = with_value(problem, parameter, (1 + step) * problem.model.parameters[parameter].value.expr);
  if (setting_.time_period && changes_timing(problem, parameter) &&
      !repeats_after(changed, *setting_.time_period))
    throw NoAnswer("it changes the period");
  std::shared_ptr<Medium> made = medium.nearby(std::move(changed));
  if (!setting_.varies_in_space) nearby_[key] = made;
  return made;
}

Vector SettingStudy::growth_slopes(Medium& medium, double birth_share, const Decay& tail,
                                   const std::function<void(double)>& report_share) {
  const Case& problem = setting_.problem;
  const std::set<Symbol> that_matter = parameters_that_matter(problem);
  const std::set<Symbol> behind_edges = parameters_behind_edges(problem);
  const std::vector<Expr> values = problem.model.parameter_values();
  const std::vector<double> steps = medium.difference_steps();
  const double unchanged = medium.growth(birth_share, tail);
  Vector slopes = Vector::Zero(std::ssize(values));
  for (std::size_t p = 0; p < values.size(); ++p) {
    report_share(static_cast<double>(p) / static_cast<double>(values.size()));
    if (values[p].is(0) || !that_matter.contains(Symbol::parameter(p))) continue;
    const Answer<double> slope = answer_of([&] {
      if (behind_edges.contains(Symbol::parameter(p))) throw NoAnswer("it moves an edge");
      if (setting_.varies_in_space && changes_timing(problem, p) && setting_.is_endless())
        throw NoAnswer("it may change the period");
      double sum = 0;
      for (const double step : steps)
        sum += (nearby(medium, p, step)->growth(birth_share, tail) - unchanged) / step;
      return sum / static_cast<double>(steps.size());
    });
    slopes[p] = slope ? *slope : NAN;
  }
  return slopes;
}

Sensitivities SettingStudy::r0_indices(const Answer<double>& r0, std::vector<NamedMap>* maps,
                                       const std::function<void(double)>& report_share) {
  return answer_of([&]() -> Vector {
    if (*r0 == 0) throw NoAnswer("it is 0, so it has no relative change");
    if (const std::optional<Vector> quick = whole().quick_indices(maps)) return without_round_off(*quick);
    // R0 moves so that the growth stays 0.
    const std::vector<double> steps = whole().difference_steps();
    const double unchanged = whole().growth(1 / *r0, {});
    double by_share = 0;
    for (const double step : steps)
      by_share +=
          (whole().growth((1 + step) / *r0, {}) - unchanged) / step / static_cast<double>(steps.size());
    const double share_before_maps = maps != nullptr && setting_.varies_in_space ? 0.5 : 1;
    Vector indices = without_round_off(
        growth_slopes(whole(), 1 / *r0, {}, [&](double share) { report_share(share_before_maps * share); }) /
        by_share);
    if (maps == nullptr) return indices;
    const MapRequest request{.r0 = *r0, .indices = indices, .report_share = [&](double share) {
                               report_share(std::lerp(share_before_maps, 1.0, share));
                             }};
    const Answer<Indices> left_out = answer_of([&] { return whole().add_parameter_maps(request, *maps); });
    if (!left_out) notes_.push_back("there are no maps for the parameters: " + left_out.reason());
    for (const std::size_t p : left_out ? *left_out : Indices())
      notes_.push_back("the map for " + setting_.problem.model.parameters[p].name +
                       " is left out, since it does not add up to its index");
    return indices;
  });
}

Sensitivities SettingStudy::speed_indices(const std::function<void(double)>& report_share) {
  return answer_of([&]() -> Vector {
    const auto [wave, part] = *lead(directions[0], FrontShape::straight);
    if (!wave.decay || wave.speed == 0 || part.empty())
      throw NoAnswer("no single tail sets the speed, or it is 0");
    return without_round_off(growth_slopes(medium_of(part), 1, *wave.decay, report_share) /
                             (wave.speed * (*wave.decay)[0]));
  });
}

std::vector<NamedMap> SettingStudy::infection_maps() {
  std::vector<NamedMap> maps;
  if (growth_rate_) answer_of([&] { return (maps = whole().infection_maps()).size(); });
  return maps;
}

std::vector<std::string> SettingStudy::notes() {
  std::vector<std::string> lines = notes_;
  if (imports_infection(setting_.problem))
    lines.emplace_back(
        "the infection that a side or an event brings in is left out: R0 says whether it would "
        "spread by itself");
  if (growth_rate_ && whole().has_upwind_fluxes())
    lines.emplace_back(
        "the wind is so strong for these cells that the results are only of first order in their "
        "size; cells under 2 D/K wide mend that");
  return lines;
}

} // namespace epifront
