#include "studies/settings/contest.hpp"

#include "analysis/invasions.hpp"
#include "analysis/seeds.hpp"
#include "studies/fronts/case_outset.hpp"
#include "studies/settings/case_edits.hpp"
#include "studies/settings/small_infection.hpp"

#include <numeric>

namespace epifront {
namespace {

Rewriter with_none_of(const Indices& species) {
  return Rewriter([species](const Expr& part) -> std::optional<Expr> {
    const bool is_listed = part.op() == Op::symbol && part.symbol().kind == Symbol::Kind::species &&
                           holds(species, part.symbol().index);
    return is_listed ? std::optional(Expr(0)) : std::nullopt;
  });
}

/// The healthy species that give rise to one where it is absent and come from it, as adults and their young.
Indices kin_of(const Model& model, std::size_t invader) {
  const std::vector<Expr> rates = with_none_of(model.infected())(model.binder()(model.rates()));
  std::vector<Expr> sources(rates.size());
  for (std::size_t to = 0; to < rates.size(); ++to)
    for (const std::size_t from : species_in(rates[to]))
      if (!with_none_of({to, from})(derivatives({&rates[to], 1}, Symbol::species(from))[0]).is(0))
        sources[to] = sources[to] + Symbol::species(from);
  const Influence descent(sources);
  Indices kin;
  for (std::size_t s = 0; s < rates.size(); ++s)
    if (s == invader || descent.share_a_loop(s, invader)) kin.push_back(s);
  return kin;
}

bool can_be_absent(const Model& model, const Indices& kin) {
  const std::vector<Expr> rates = with_none_of(kin)(model.binder()(model.rates()));
  return std::ranges::all_of(kin, [&](std::size_t s) { return rates[s].is(0); });
}

/// Whether a healthy species that is seeded makes a front of its own.
bool spreads(const Model& model, std::size_t species) {
  const Indices kin = kin_of(model, species);
  Rewriter bind = model.binder();
  const bool moves =
      std::ranges::any_of(bind(all_movement_of(model, kin)), [](const Expr& e) { return !e.is(0); });
  const bool breeds = !with_none_of(model.infected())(bind(model.species[species].rate.expr)).is(0);
  return moves && breeds && can_be_absent(model, kin);
}

Indices species_of(const std::vector<Indices>& parts) {
  return std::accumulate(parts.begin(), parts.end(), Indices(), united);
}

/// The whole parts of the infection that hold any of some species.
Indices parts_holding(const Case& problem, const Indices& species) {
  std::vector<Indices> parts = infection_parts(problem);
  std::erase_if(parts, [&](const Indices& each) { return !share_a_species(each, species); });
  return species_of(parts);
}

/// With the stages that come only from them.
Indices with_later_stages(const Case& problem, const Indices& invaders, const Indices& residents) {
  Indices all = invaders;
  for (const std::size_t s : problem.model.infected()) {
    const Indices feeders = species_of(parts_feeding(problem, s));
    if (share_a_species(feeders, invaders) && !share_a_species(feeders, residents)) all = united(all, {s});
  }
  return all;
}

/// `others` make fronts of their own.
void require_no_train(const Model& model, const Indices& invaders, const Indices& others) {
  const Influence influence(model.rates());
  for (const std::size_t other : others)
    for (const std::size_t s : invaders)
      if (influence.reaches(other, s))
        throw NoAnswer(
            "a front of " + model.species[other].name +
            " spreads too, and where the model varies it is not known which leads; --invader gives "
            "the speed of one after the others have settled");
}

/// Adds to a start whatever changes one state into another.
void shift_start(std::vector<Expr>& start, const Vector& change, const Expr& scale) {
  for (std::size_t s = 0; s < start.size(); ++s)
    start[s] = start[s] + scale * change[s];
}

/// Takes infections out of the start, and puts residents in. Closed populations keep their size in each cell.
void set_start(Case& problem, const Indices& cleared, const Indices& residents) {
  const Dynamics dynamics(problem.model);
  InitialState& initial = problem.initial;
  Vector usual = Dynamics::Function(dynamics, initial.seed)(Vector::Zero(std::ssize(initial.seed)));
  if (!cleared.empty()) {
    const Vector change = without_infection(dynamics, usual, cleared) - usual;
    for (std::vector<Expr>* start : {&initial.seed, &initial.local_seed}) {
      shift_start(*start, change, 1);
      for (const std::size_t s : cleared)
        (*start)[s] = 0;
    }
    usual += change;
  }
  for (const std::size_t s : residents) {
    if (usual[s] != 0 && !problem.model.binder()(initial.local_seed[s]).varies_in_space()) continue;
    usual[s] = 0;
    const Vector change = with_seeds(dynamics, usual, {s}) - usual;
    Eigen::Index donor = 0;
    const bool is_taken = change.minCoeff(&donor) < 0;
    shift_start(initial.local_seed, change, is_taken ? initial.local_seed[donor] / usual[donor] : 1);
    shift_start(initial.seed, change, 1);
    usual += change;
  }
}

} // namespace

Contest own_contest(const Case& problem) {
  const Model& model = problem.model;
  const Indices infected = model.infected();
  const LandAhead land = land_ahead(problem);
  Indices spreading = without(land.seeds, infected);
  std::erase_if(spreading, [&](std::size_t s) { return !spreads(model, s); });
  const Indices seeded = parts_holding(problem, land.seeds);
  Contest contest{
      .invaders = {}, .residents = without(parts_holding(problem, land.present), seeded), .followed = {}};
  if (problem.front) contest.followed = problem.front->species;

  if (contest.followed && holds(spreading, *contest.followed))
    contest.invaders = kin_of(model, *contest.followed);
  else if (!seeded.empty())
    contest.invaders = with_later_stages(problem, seeded, contest.residents);
  else if (infected.empty() && !spreading.empty())
    contest.invaders = kin_of(model, spreading.front());
  else
    contest = {.invaders = infected, .residents = {}, .followed = contest.followed};
  require_no_train(model, contest.invaders, without(united(spreading, seeded), contest.invaders));
  if (contest.followed && !holds(contest.invaders, *contest.followed)) contest.followed.reset();
  return contest;
}

Contest contest_against_all(const Case& problem, std::size_t invader) {
  const Model& model = problem.model;
  const Indices infected = model.infected();
  const bool is_infected = model.species[invader].infected;
  const Indices kin = is_infected ? species_of(parts_feeding(problem, invader)) : kin_of(model, invader);
  if (!is_infected && !can_be_absent(model, kin))
    throw NoAnswer(model.species[invader].name + " arises even where there is none, so it cannot invade");
  Indices sources = infected;
  std::erase_if(sources, [&](std::size_t s) { return !model.species[s].new_infections; });
  const Indices strains = without(sources.empty() ? infected : parts_holding(problem, sources), kin);
  const Indices healthy_seeds = without(land_ahead(problem).seeds, united(infected, kin));
  return {.invaders = is_infected ? with_later_stages(problem, kin, strains) : kin,
          .residents = united(strains, healthy_seeds),
          .followed = invader};
}

Setting with_contest(Setting setting, const Contest& contest) {
  Case& problem = setting.problem;
  setting.has_residents = !contest.residents.empty();
  set_start(problem, without(problem.model.infected(), united(contest.invaders, contest.residents)),
            contest.residents);
  for (std::size_t s = 0; s < problem.model.species.size(); ++s) {
    Species& species = problem.model.species[s];
    species.infected = holds(contest.invaders, s);
    if (!species.infected) species.new_infections.reset();
  }
  return setting;
}

} // namespace epifront
