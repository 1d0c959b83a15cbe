#include "studies/fronts/case_outset.hpp"

#include "analysis/seeds.hpp"
#include "studies/settings/case_edits.hpp"

namespace epifront {
namespace {

using Place = std::array<double, 2>;

/// The centres of cells that are spread evenly over the grid, with those at its edges.
std::vector<Place> survey_places(const Grid& grid) {
  const int most = grid.dimension == 2 ? 17 : 129;
  std::array<std::vector<double>, 2> along;
  for (const int axis : {0, 1}) {
    const int cells = grid.axes[axis].cells;
    const int count = std::min(most, cells);
    for (std::int64_t k = 0; k < count; ++k)
      along[axis].push_back(
          grid.axes[axis].centre(static_cast<int>(k * (cells - 1) / std::max(count - 1, 1))));
  }
  std::vector<Place> places;
  for (const double y : along[1])
    for (const double x : along[0])
      places.push_back({x, y});
  return places;
}

/// The initial values in terms of the base state, the place and the constant parameters. Where a raster
/// enters, the value is the one from which the analysis starts.
std::vector<Expr> plain_initial_values(const Case& problem, const Study& study) {
  const Model& model = study.model();
  std::set<std::size_t> constant;
  for (std::size_t p = 0; p < model.parameters.size(); ++p)
    if (!study.dynamics().varies(p)) constant.insert(p);
  Rewriter expand(Symbol::Kind::parameter, model.parameter_values(constant));
  Rewriter at_start = problem.at_time(problem.start);
  std::vector<Expr> values;
  for (std::size_t s = 0; s < model.species.size(); ++s) {
    const Expr value = at_start(expand(problem.initial.values[s].expr));
    values.push_back(value.uses(Symbol::Kind::field) ? problem.initial.seed[s] : value);
  }
  return values;
}

std::vector<Expr> values_at_place(const std::vector<Expr>& values, const Place& place) {
  return Rewriter(Symbol::Kind::coordinate, {place[0], place[1]})(values);
}

Survey survey_of(const std::vector<Expr>& values, const std::vector<Place>& places, const Dynamics& dynamics,
                 const Vector& base) {
  std::vector<Symbol> inputs{Symbol::coordinate(0), Symbol::coordinate(1)};
  std::vector<double> numbers{0, 0};
  for (const Symbol symbol : symbols_in(values)) {
    if (symbol.kind == Symbol::Kind::coordinate) continue;
    inputs.push_back(symbol);
    numbers.push_back(symbol.kind == Symbol::Kind::species     ? base[symbol.index]
                      : symbol.kind == Symbol::Kind::parameter ? dynamics.inputs()[symbol.index]
                                                               : 1);
  }
  Tape tape(values, inputs);
  Survey survey{.places = {}, .peaks = Vector::Zero(base.size()), .introduced = {}};
  for (const Place& place : places) {
    std::ranges::copy(place, numbers.begin());
    survey.peaks = survey.peaks.cwiseMax(survey.places.emplace_back(to_vector(tape(numbers))).cwiseAbs());
  }
  return survey;
}

/// Whether a species has about its value on the chosen land over a good part of the land that lacks the same.
bool is_typical(const Survey& survey, const Vector& land, std::size_t s) {
  constexpr double alike = 1e-6;
  constexpr double least_share = 0.25;
  const Indices lacking = lacking_at(survey, land);
  double places = 0;
  double like_it = 0;
  for (const Vector& place : survey.places) {
    if (lacking_at(survey, place) != lacking) continue;
    ++places;
    like_it += std::abs(place[s] - land[s]) <= alike * survey.peaks[s] ? 1 : 0;
  }
  return like_it >= least_share * places;
}

/// Whether all the parts but one are later stages of it, which infect nobody.
bool is_one_disease(const Model& model, const Invasion& infection) {
  const auto is_source = [&](const Invasion& each) {
    return each.grows() || std::ranges::any_of(each.species, [&](std::size_t s) {
             return model.species[s].new_infections.has_value();
           });
  };
  const std::vector<Invasion> parts = infection.parts();
  if (parts.size() == 1) return true;
  return std::ranges::count_if(parts, is_source) == 1 &&
         infection.fed_by(std::ranges::find_if(parts, is_source)->species).species == infection.species;
}

} // namespace

Indices introduced_species(const Case& problem, const Model& model) {
  Rewriter bind = model.binder();
  const auto lets_in = [&](const Boundary& side) {
    return (side.kind == Boundary::Kind::value || side.kind == Boundary::Kind::flux) &&
           !bind(side.formula.expr).is(0);
  };
  std::set<Symbol> set_by_events;
  for (const auto& [time, event] : problem.schedule)
    for (const Event::Change& change : problem.events[event].changes)
      if (time <= problem.start) set_by_events.insert(change.target);
  Indices introduced;
  for (std::size_t s = 0; problem.grid.dimension > 0 && s < problem.model.species.size(); ++s)
    if (bind(problem.initial.values[s].expr).varies_in_space() ||
        set_by_events.contains(Symbol::species(s)) || std::ranges::any_of(problem.boundaries[s], lets_in))
      introduced.push_back(s);
  return introduced;
}

LandAhead land_ahead(const Case& problem) {
  const Study study(problem.model, problem.initial.seed);
  const Indices infected = problem.model.infected();
  Vector base = Vector::Ones(std::ssize(problem.model.species)); // Only what is absent matters.
  if (problem.initial.base == InitialState::Base::disease_free) base(infected).setZero();
  Survey survey =
      survey_of(plain_initial_values(problem, study), survey_places(problem.grid), study.dynamics(), base);
  survey.introduced = introduced_species(problem, problem.model);
  const Indices telling = problem.front ? united(infected, {problem.front->species}) : infected;
  std::map<Indices, Indices> places_lacking;
  for (std::size_t k = 0; k < survey.places.size(); ++k)
    places_lacking[lacking_at(survey, survey.places[k])].push_back(k);
  const auto& [seeds, places] = *std::ranges::max_element(places_lacking, {}, [&](const auto& entry) {
    return std::pair(share_a_species(entry.first, telling), entry.second.size());
  });
  LandAhead land{.seeds = seeds, .present = {}};
  for (std::size_t s = 0; s < problem.model.species.size(); ++s)
    if (!holds(seeds, s) && survey.places[places.front()][s] != 0) land.present.push_back(s);
  return land;
}

CaseOutset::CaseOutset(const Case& problem, Study& study)
    : problem_(problem), study_(study), invasions_(study.dynamics()) {
  study.require_uniform_rates();
  const std::vector<Expr> values = plain_initial_values(problem, study);
  const std::vector<Place> places = survey_places(problem.grid);
  Survey survey = survey_of(values, places, study.dynamics(), base());
  survey.introduced = introduced_species(problem, study.model());
  if (problem.front) {
    survey.followed = problem.front->species;
    survey.level = problem.front->level;
  }
  const LandChoice choice = choose_land(invasions_, survey);
  chosen_ = choice.outset;
  if (std::ranges::find_first_of(chosen_.seeds, survey.introduced) == chosen_.seeds.end()) return;
  std::vector<Expr> land = values_at_place(values, places[choice.place]);
  for (std::size_t s = 0; s < land.size(); ++s) {
    if (holds(chosen_.seeds, s) && chosen_.land[s] == 0)
      land[s] = 0;
    else if (!study.model().species[s].infected && !is_typical(survey, chosen_.land, s))
      land[s] = problem.initial.seed[s];
  }
  land_.emplace(study.dynamics(), land);
}

Vector CaseOutset::base() const {
  switch (problem_.initial.base) {
  case InitialState::Base::disease_free: return study_.disease_free();
  case InitialState::Base::endemic:
    return LocalRest(study_.dynamics(), problem_.initial.seed, LocalRest::Kind::endemic)();
  default: return study_.start();
  }
}

Outset CaseOutset::outset() const {
  Outset now = chosen_;
  now.land = land_ ? Vector((*land_)(base())) : study_.start();
  // With no word on which disease is meant, all come together, but none to a group that it cannot infect.
  const Indices& infected = study_.dynamics().infected();
  if (!land_ && !now.followed && !infected.empty()) {
    const Indices lasting = invasions_.linearised(study_.disease_free(), infected).lasting().species;
    if (!lasting.empty()) now.seeds = lasting;
    now.land = without_infection(study_.dynamics(), now.land);
  }
  return now;
}

bool CaseOutset::is_plain() const {
  constexpr double same_state = 1e-9;
  const Indices& infected = study_.dynamics().infected();
  if (!land_ && !chosen_.followed) return true;
  if (infected.empty() || !std::ranges::includes(infected, chosen_.seeds)) return false;
  const Outset now = outset();
  if (land_ && !part(now.land, infected).isZero(0)) return false;
  const Vector healthy = study_.disease_free();
  const Vector gap = (invasions_.rest(now) - healthy).cwiseQuotient(typical_sizes(healthy));
  return gap.isZero(same_state) && is_one_disease(study_.model(), invasions_.linearised(healthy, infected));
}

bool has_plain_front(const Case& problem, Study& study) {
  if (!problem.front && introduced_species(problem, study.model()).empty()) return true;
  try {
    study.require_uniform_rates();
  } catch (const NoAnswer&) {
    return true;
  }
  const Answer<bool> is_plain([&] { return CaseOutset(problem, study).is_plain(); });
  return is_plain && *is_plain;
}

Wave case_wave(const Case& problem, Study& study, Direction direction) {
  const CaseOutset start(problem, study);
  return start.invasions().front(start.outset(), direction).carriers.minimum_speed(direction);
}

} // namespace epifront
