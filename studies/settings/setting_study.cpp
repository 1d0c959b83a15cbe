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

Vector without_round_off(Vector indices) {
  constexpr double round_off = 1e-7;
  return (indices.array().abs() < round_off).select(0, indices);
}

} // namespace

SettingStudy::SettingStudy(const Setting& setting, const Venue& venue)
    : setting_(setting), venue_(venue), growth_rate_(answer_of([&] {
        if (setting.problem.model.infected().empty()) throw NoAnswer("no species is marked 'infected'");
        return whole().growth(1, {});
      })) {}

Medium& SettingStudy::medium_of(const Indices& part) {
  if (const auto known = media_.find(part); known != media_.end()) return *known->second;
  const auto make = !setting_.varies_in_space  ? make_seasonal_medium
                    : !setting_.varies_in_time ? make_steady_landscape
                                               : make_seasonal_landscape;
  return *media_.emplace(part, make(setting_.problem, part, venue_)).first->second;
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

Wave SettingStudy::wave_of(Medium& medium, Direction direction, FrontShape shape) {
  constexpr int bits = 14;
  constexpr double reach_on_a_mesh = 3; // A steeper tail would fall by orders of magnitude from cell to cell.
  constexpr double reach_without = 12;
  const double growth = medium.growth(1, {});
  const auto [diffusion, drift] = strongest_movement(medium);
  if (diffusion == 0 && drift == 0) throw NoAnswer("the infection that grows does not move");
  const Dispersion dispersion{.sigma = [&](const Decay& tail) { return medium.growth(1, tail); },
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

Answer<Wave> SettingStudy::wave(Direction direction, FrontShape shape, std::optional<std::size_t> species) {
  return answer_of([&] {
    const Case& problem = setting_.problem;
    if (!(*growth_rate_ > 0)) throw NoAnswer("a small infection does not grow, so it pulls no front");
    if (direction.axis >= problem.grid.dimension && setting_.varies_in_space)
      throw NoAnswer("the mesh has no y");
    if (!setting_.is_endless_along(direction.axis) ||
        (shape == FrontShape::curved && !setting_.is_endless_along(1 - direction.axis)))
      throw NoAnswer(
          "a landscape has one speed only if it repeats, as `period` or periodic sides say; a run maps "
          "the local speed");
    Answer<Wave> fastest(
        []() -> Wave { throw NoAnswer("this infection does not grow, so it pulls no front"); });
    for (const Indices& part : species ? parts_feeding(problem, *species) : infection_parts(problem)) {
      if (!(medium_of(part).growth(1, {}) > 0)) continue;
      const Answer<Wave> own([&] { return wave_of(medium_of(part), direction, shape); });
      if (fastest && (!own || own->speed <= fastest->speed)) continue;
      fastest = own;
      if (direction.name() == directions[0].name() && shape == FrontShape::straight) fastest_part_ = part;
    }
    return *fastest;
  });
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
      if (setting_.varies_in_space && changes_timing(problem, p) &&
          (setting_.is_endless_along(0) || setting_.is_endless_along(1)))
        throw NoAnswer("it may change the period");
      double sum = 0;
      for (const double step : steps) {
        Case changed = with_value(problem, p, (1 + step) * problem.model.parameters[p].value.expr);
        if (setting_.time_period && step == steps[0] && changes_timing(problem, p) &&
            !repeats_after(changed, *setting_.time_period))
          throw NoAnswer("it changes the period");
        sum += (medium.nearby(std::move(changed))->growth(birth_share, tail) - unchanged) / step;
      }
      return sum / static_cast<double>(steps.size());
    });
    slopes[p] = slope ? *slope : NAN;
  }
  return slopes;
}

std::pair<Sensitivities, Sensitivities>
SettingStudy::sensitivities(const Answer<double>& r0, const Answer<Wave>& wave, std::vector<NamedMap>* maps,
                            const std::function<void(double)>& report_share) {
  const double share_for_r0 = wave ? 0.5 : 1;
  const Sensitivities of_r0 = answer_of([&]() -> Vector {
    if (*r0 == 0) throw NoAnswer("it is 0, so it has no relative change");
    if (const std::optional<Vector> quick = whole().quick_indices(maps)) return without_round_off(*quick);
    // R0 moves so that the growth stays 0.
    const std::vector<double> steps = whole().difference_steps();
    const double unchanged = whole().growth(1 / *r0, {});
    double by_share = 0;
    for (const double step : steps)
      by_share +=
          (whole().growth((1 + step) / *r0, {}) - unchanged) / step / static_cast<double>(steps.size());
    const auto report = [&](double share) { report_share(share_for_r0 * share); };
    return without_round_off(growth_slopes(whole(), 1 / *r0, {}, report) / by_share);
  });
  const Sensitivities of_speed = answer_of([&]() -> Vector {
    const std::optional<Decay> tail = wave->decay;
    if (!tail || wave->speed == 0) throw NoAnswer("no tail sets the speed, or it is 0");
    const auto report = [&](double share) { report_share(std::lerp(share_for_r0, 1.0, share)); };
    return without_round_off(growth_slopes(medium_of(fastest_part_), 1, *tail, report) /
                             (wave->speed * (*tail)[0]));
  });
  return {of_r0, of_speed};
}

std::vector<NamedMap> SettingStudy::infection_maps() {
  std::vector<NamedMap> maps;
  if (growth_rate_) answer_of([&] { return (maps = whole().infection_maps()).size(); });
  return maps;
}

std::vector<std::string> SettingStudy::notes() {
  std::vector<std::string> lines;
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
