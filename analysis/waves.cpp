#include "analysis/waves.hpp"

#include "analysis/pace.hpp"

#include <algorithm>
#include <utility>

namespace epifront {
namespace {

/// Whether the species has susceptible classes, and nobody is in them.
bool lacks_susceptibles(const Dynamics& dynamics, std::size_t infected, const Vector& state) {
  bool has_class = false;
  for (const InfectionRoute& route : dynamics.routes()) {
    if (route.infected != infected) continue;
    if (state[route.susceptible] != 0) return false;
    has_class = true;
  }
  return has_class;
}

/// The places in a matrix that can be reached from some, along the nonzero entries of its rows.
Indices reached_along_rows(const Matrix& matrix, Indices places) {
  for (std::size_t next = 0; next < places.size(); ++next)
    for (Eigen::Index j = 0; j < matrix.cols(); ++j)
      if (matrix(places[next], j) != 0 && !holds(places, j)) places.push_back(j);
  std::ranges::sort(places);
  return places;
}

Indices places_in(const Invasion& invasion, const Indices& wanted) {
  Indices places;
  for (std::size_t k = 0; k < invasion.species.size(); ++k)
    if (holds(wanted, invasion.species[k])) places.push_back(k);
  return places;
}

bool has_taxis_in_the_tail(const Dynamics& dynamics, Vector state, const Indices& invaders) {
  constexpr double faint = 1e-15;
  constexpr double negligible_pull = 1e-7;
  std::vector<Expr> pulls;
  for (const std::size_t s : invaders) {
    state[s] = faint;
    for (const auto& [signal, sensitivity] : dynamics.model().species[s].taxis)
      for (const std::size_t other : invaders)
        pulls.push_back(sensitivity.expr * Symbol::species(other) *
                        derivatives({&signal.expr, 1}, Symbol::species(other))[0]);
  }
  std::erase_if(pulls, [](const Expr& pull) { return pull.is(0); });
  return !pulls.empty() && !Dynamics::Function(dynamics, pulls)(state).isZero(negligible_pull);
}

Invasion at_places(const Invasion& invasion, const Indices& kept) {
  Invasion result{{},
                  part(invasion.jacobian, kept, kept),
                  part(invasion.diffusion, kept),
                  {part(invasion.drift[0], kept), part(invasion.drift[1], kept)},
                  invasion.degenerate,
                  invasion.obstacle};
  for (const std::size_t k : kept)
    result.species.push_back(invasion.species[k]);
  return result;
}

} // namespace

Invasion Invasion::only(const Indices& kept) const {
  return at_places(*this, places_in(*this, kept));
}

Invasion Invasion::feeding(std::size_t target) const {
  return at_places(*this, reached_along_rows(jacobian, places_in(*this, {target})));
}

Invasion Invasion::fed_by(const Indices& sources) const {
  return at_places(*this, reached_along_rows(jacobian.transpose(), places_in(*this, sources)));
}

std::vector<Invasion> Invasion::parts() const {
  std::vector<Invasion> found;
  Indices placed;
  const Matrix transposed = jacobian.transpose();
  for (std::size_t k = 0; k < species.size(); ++k) {
    if (holds(placed, k)) continue;
    Indices loop;
    std::ranges::set_intersection(reached_along_rows(jacobian, {k}), reached_along_rows(transposed, {k}),
                                  std::back_inserter(loop));
    placed.insert(placed.end(), loop.begin(), loop.end());
    found.push_back(at_places(*this, loop));
  }
  return found;
}

Invasion Invasion::lasting(Indices seeds) const {
  const std::vector<Invasion> all = parts();
  if (all.size() == 1) return *this;
  for (const Invasion& each : all)
    if (each.grows()) seeds.push_back(each.species.front());
  return fed_by(seeds);
}

std::vector<Invasion> Invasion::strains() const {
  std::vector<Invasion> found;
  for (const std::size_t target : species) {
    if (std::ranges::any_of(
            found, [&](const Invasion& known) { return std::ranges::count(known.species, target) > 0; }))
      continue;
    Invasion strain = feeding(target);
    std::erase_if(
        found, [&](const Invasion& known) { return std::ranges::includes(strain.species, known.species); });
    found.push_back(std::move(strain));
  }
  return found;
}

bool Invasion::grows() const {
  return !species.empty() && spectral_abscissa(jacobian) > 0;
}

bool Invasion::lacks_tail() const {
  return diffusion.isZero(0) && share_a_species(species, degenerate);
}

bool Invasion::moves() const {
  return !diffusion.isZero(0) || !drift[0].isZero(0) || !drift[1].isZero(0);
}

double Invasion::growth(const Decay& decay) const {
  return growth(Vector(diffusion * (decay[0] * decay[0] + decay[1] * decay[1]) + drift[0] * decay[0] +
                       drift[1] * decay[1]));
}

double Invasion::growth(const Vector& transport) const {
  Matrix matrix = jacobian;
  matrix.diagonal() += transport;
  return spectral_abscissa(matrix);
}

Wave Invasion::minimum_speed(Direction direction) const {
  return pace_of(*this, direction, FrontShape::straight).wave;
}

Wave Invasion::ray_speed(Direction direction) const {
  return pace_of(*this, direction, FrontShape::curved).wave;
}

Linearisation::Linearisation(const Dynamics& dynamics)
    : dynamics_(dynamics), movement_(dynamics, infected_movement(dynamics.model()), 3) {
  dynamics.require_infected();
  dynamics.require_uniform(dynamics.model().rates());
  dynamics.require_uniform(all_movement_of(dynamics.model(), dynamics.infected()));
}

Invasion Linearisation::at(const Vector& disease_free) const {
  return linearise(dynamics_, disease_free, dynamics_.infected(), movement_(disease_free));
}

Invasion linearise(const Dynamics& dynamics, const Vector& state, const Indices& species,
                   const Matrix& movement) {
  if (!movement.allFinite() || (movement.col(0).array() < 0).any())
    throw NoAnswer("a diffusion is negative, or a diffusion or a drift is not finite");
  Invasion invasion{species,
                    part(dynamics.jacobian(state), species, species),
                    movement.col(0),
                    {movement.col(1), movement.col(2)}};
  if (dynamics.model().is_nonlocal()) invasion.obstacle = nonlocal_reason;
  if (has_taxis_in_the_tail(dynamics, state, species))
    invasion.obstacle = "taxis follows the logarithm of an invader, and so acts however faint that is; a run "
                        "measures the speed";
  for (std::size_t k = 0; k < species.size(); ++k)
    if (movement(k, 0) == 0 && spreads_when_present(dynamics.model().species[species[k]], species))
      invasion.degenerate.push_back(species[k]);
  // An empty group is never infected, so however fast its members would move, they carry no other's front.
  const auto is_empty = [&](std::size_t s) { return lacks_susceptibles(dynamics, s, state); };
  Indices empty;
  Indices peopled;
  for (std::size_t k = 0; k < species.size(); ++k)
    (is_empty(species[k]) && std::ranges::all_of(invasion.feeding(species[k]).species, is_empty) ? empty
                                                                                                 : peopled)
        .push_back(k);
  invasion.jacobian(peopled, empty).setZero();
  return invasion;
}

std::vector<Expr> movement_of(const Model& model, const Indices& species) {
  std::vector<Expr> exprs;
  for (const std::size_t s : species) {
    const Species& each = model.species[s];
    exprs.insert(exprs.end(), {each.diffusion.expr, each.advection[0].expr, each.advection[1].expr});
  }
  return exprs;
}

bool spreads_when_present(const Species& mover, const Indices& invaders) {
  return mover.diffusion.expr.uses(Symbol::Kind::species) ||
         std::ranges::any_of(mover.taxis, [&](const Taxis& taxis) {
           const std::set<Symbol> used = symbols_in({&taxis.signal.expr, 1});
           return std::ranges::any_of(invaders,
                                      [&](std::size_t s) { return used.contains(Symbol::species(s)); });
         });
}

std::vector<Expr> all_movement_of(const Model& model, const Indices& species) {
  std::vector<Expr> exprs;
  for (const std::size_t s : species)
    std::ranges::copy(model.species[s].movement(), std::back_inserter(exprs));
  return exprs;
}

std::vector<Expr> infected_movement(const Model& model) {
  return movement_of(model, model.infected());
}

} // namespace epifront
