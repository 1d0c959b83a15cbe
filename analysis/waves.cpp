#include "analysis/waves.hpp"

#include <algorithm>
#include <utility>

namespace epifront {
namespace {

/// A decay rate at which movement matters about as much as growth.
double typical_decay(const Invasion& invasion, double growth) {
  const double drift =
      std::max(invasion.drift[0].lpNorm<Eigen::Infinity>(), invasion.drift[1].lpNorm<Eigen::Infinity>());
  return 1 / (std::sqrt(invasion.diffusion.maxCoeff() / growth) + drift / growth);
}

Wave spread(const Invasion& invasion, Direction direction, FrontShape shape) {
  const double growth = spectral_abscissa(invasion.jacobian);
  if (!(growth > 0)) throw NoAnswer("a small infection does not grow, so it pulls no front");
  const double unit = typical_decay(invasion, growth);
  if (!std::isfinite(unit)) throw NoAnswer("no infected species moves");
  const auto sigma = [&](const Decay& decay) { return invasion.growth(decay); };
  return least_speed({.sigma = sigma, .growth = growth, .typical_decay = unit}, direction, shape);
}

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

/// An empty group is never infected, so however fast its members would move, they carry no other's front.
void detach_empty_groups(Invasion& invasion, const Dynamics& dynamics, const Vector& disease_free) {
  const auto is_empty = [&](std::size_t s) { return lacks_susceptibles(dynamics, s, disease_free); };
  Indices empty;
  Indices peopled;
  for (std::size_t k = 0; k < invasion.species.size(); ++k) {
    const std::size_t s = invasion.species[k];
    (is_empty(s) && std::ranges::all_of(invasion.feeding(s).species, is_empty) ? empty : peopled)
        .push_back(k);
  }
  invasion.jacobian(peopled, empty).setZero();
}

} // namespace

Invasion Invasion::feeding(std::size_t target) const {
  Indices kept{static_cast<std::size_t>(std::ranges::find(species, target) - species.begin())};
  for (std::size_t next = 0; next < kept.size(); ++next)
    for (std::size_t j = 0; j < species.size(); ++j)
      if (jacobian(kept[next], j) != 0 && std::ranges::count(kept, j) == 0) kept.push_back(j);
  std::ranges::sort(kept);
  Invasion result{
      {}, part(jacobian, kept, kept), part(diffusion, kept), {part(drift[0], kept), part(drift[1], kept)}};
  for (const std::size_t k : kept)
    result.species.push_back(species[k]);
  return result;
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
  return spread(*this, direction, FrontShape::straight);
}

Wave Invasion::ray_speed(Direction direction) const {
  const bool has_crosswind = !drift[1 - direction.axis].isZero(0);
  return spread(*this, direction, has_crosswind ? FrontShape::curved : FrontShape::straight);
}

Linearisation::Linearisation(const Dynamics& dynamics)
    : dynamics_(dynamics), movement_(dynamics, infected_movement(dynamics.model()), 3) {
  dynamics.require_infected();
  dynamics.require_uniform(dynamics.model().rates());
  dynamics.require_uniform(infected_movement(dynamics.model()));
}

Invasion Linearisation::at(const Vector& disease_free) const {
  const Indices& infected = dynamics_.infected();
  const Matrix movement = movement_(disease_free);
  if (!movement.allFinite() || movement.col(0).minCoeff() < 0)
    throw NoAnswer("a diffusion is negative, or a diffusion or a drift is not finite");
  Invasion invasion{infected,
                    part(dynamics_.jacobian(disease_free), infected, infected),
                    movement.col(0),
                    {movement.col(1), movement.col(2)}};
  detach_empty_groups(invasion, dynamics_, disease_free);
  return invasion;
}

std::vector<Expr> infected_movement(const Model& model) {
  std::vector<Expr> exprs;
  for (const Species& species : model.species)
    if (species.infected)
      exprs.insert(exprs.end(),
                   {species.diffusion.expr, species.advection[0].expr, species.advection[1].expr});
  return exprs;
}

} // namespace epifront
