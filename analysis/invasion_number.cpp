#include "analysis/invasion_number.hpp"

namespace epifront {
namespace {

/// F: the slopes of some infected species' new infections by each other.
Matrix new_infection_slopes(const Dynamics& dynamics, const Vector& state, const Indices& species) {
  std::vector<Expr> gains;
  for (const std::size_t s : species) {
    const std::optional<Formula>& declared = dynamics.model().species[s].new_infections;
    gains.push_back(declared ? declared->expr : 0);
  }
  dynamics.require_uniform(gains);
  std::vector<Symbol> variables;
  Indices columns;
  for (const std::size_t s : dynamics.infected()) {
    if (holds(species, s)) columns.push_back(variables.size());
    variables.push_back(Symbol::species(s));
  }
  const Dynamics::Function slopes(dynamics, jacobian(gains, variables), variables.size());
  return dynamics.slopes_by_infected(slopes, state)(Eigen::all, columns);
}

} // namespace

void require_generations(const Model& model, const Indices& species) {
  if (!std::ranges::includes(model.infected(), species) || std::ranges::none_of(species, [&](std::size_t s) {
        return model.species[s].new_infections.has_value();
      }))
    throw NoAnswer("no 'new_infections' say which gains of " + species_list(model, species) +
                   " are a new generation; the growth rate says whether it invades");
}

double invasion_number(const Dynamics& dynamics, const InvadedFront& front) {
  constexpr double cancellation = 1e-13;
  const Model& model = dynamics.model();
  const Indices& species = front.carriers.species;
  require_generations(model, species);
  const Matrix f = new_infection_slopes(dynamics, front.state, species);
  const Matrix v = f - part(dynamics.jacobian(front.state), species, species);
  if (!v.allFinite()) throw NoAnswer("the equations have no finite derivative at the invaded state");
  const double round_off = cancellation * f.lpNorm<Eigen::Infinity>();
  Matrix transfers = -v;
  transfers.diagonal().setZero();
  if (f.minCoeff() < -round_off || transfers.minCoeff() < -round_off || !(spectral_abscissa(-v) < -round_off))
    throw NoAnswer(
        "'new_infections' do not fit the equations at the invaded state: they must hold every gain "
        "that is not a move between stages, and no loss");
  return std::max(spectral_abscissa(f * inverse(v)), 0.0);
}

} // namespace epifront
