// The speeds of fronts in a setting.
#include "studies/settings/setting_study.hpp"

namespace epifront {
namespace {

/// The largest diffusion and drift of an infection, at a few times.
std::pair<double, double> strongest_movement(Medium& medium) {
  constexpr int samples = 8;
  const Case& problem = medium.problem();
  const Venue& venue = medium.venue();
  std::vector<Expr> exprs;
  for (const std::size_t s : medium.infection().species) {
    const Species& species = problem.model.species[s];
    exprs.insert(exprs.end(), {species.diffusion.expr,
                               magnitude(species.advection[0].expr) + magnitude(species.advection[1].expr)});
  }
  exprs = without_any_infection(problem.model, exprs);
  if (std::ranges::any_of(exprs, [](const Expr& expr) { return expr.uses(Symbol::Kind::species); })) {
    const Vector typical = medium.disease_free().mean;
    exprs = Rewriter(Symbol::Kind::species, {typical.begin(), typical.end()})(exprs);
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

bool has_degenerate_diffusion(const Medium& medium) {
  return std::ranges::any_of(medium.infection().species, [&](std::size_t s) {
    return spreads_when_present(medium.problem().model.species[s], medium.infection().species);
  });
}

bool has_crosswind(const Case& problem, Direction direction) {
  Rewriter bind = problem.model.binder();
  return std::ranges::any_of(problem.model.infected(), [&](std::size_t s) {
    return !problem.events.empty() || !problem.model.species[s].taxis.empty() ||
           !bind(problem.model.species[s].advection[1 - direction.axis].expr).is(0);
  });
}

} // namespace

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
  if (diffusion == 0 && drift == 0)
    throw NoAnswer(has_degenerate_diffusion(first) ? sharp_front_reason
                                                   : "the infection that grows does not move");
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
           if (problem.model.is_nonlocal()) throw NoAnswer(nonlocal_reason);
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

} // namespace epifront
