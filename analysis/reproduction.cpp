#include "analysis/reproduction.hpp"

#include "models/terms.hpp"

#include <algorithm>
#include <fmt/format.h>

namespace epifront {
namespace {

/// An R0 that is nearer to 1 is taken as 1, since round-off could put it and the growth rate on different
/// sides.
constexpr double threshold_round_off = 1e-13;
/// What is left, as a share of a term, where it cancels.
constexpr double cancellation = 1e-14;

std::vector<Expr> new_infections_of(const Model& model) {
  std::vector<Expr> exprs;
  for (const Species& species : model.species)
    if (species.infected) exprs.push_back(species.new_infections ? species.new_infections->expr : 0);
  return exprs;
}

std::vector<Expr> by_infected(std::span<const Expr> exprs, const Indices& infected) {
  std::vector<Symbol> variables;
  for (const std::size_t s : infected)
    variables.push_back(Symbol::species(s));
  return jacobian(exprs, variables);
}

/// Whether some of the terms add up to the target. Too many to try count as yes.
bool has_subset_sum(const Vector& terms, double target, double tolerance) {
  constexpr std::size_t most_sums = 65536;
  std::vector<double> sums{0};
  for (const double term : terms) {
    if (term == 0) continue;
    for (std::size_t k = sums.size(); k-- > 0;)
      if (std::abs(sums.emplace_back(sums[k] + term) - target) <= tolerance) return true;
    if (sums.size() > most_sums) return true;
  }
  return false;
}

} // namespace

Reproduction::Reproduction(const Dynamics& dynamics)
    : dynamics_(dynamics), new_infections_(dynamics, new_infections_of(dynamics.model())),
      f_(dynamics, by_infected(new_infections_of(dynamics.model()), dynamics.infected()),
         dynamics.infected().size()) {
  const Model& model = dynamics.model();
  dynamics.require_infected();
  if (std::ranges::none_of(model.species,
                           [](const Species& species) { return species.new_infections.has_value(); }))
    throw NoAnswer("the model has no 'new_infections', which say what counts as a new case");
  dynamics.require_uniform(model.rates());
  dynamics.require_uniform(new_infections_of(model));
  for (const std::size_t s : dynamics.infected())
    term_slopes_.emplace_back(dynamics,
                              by_infected(additive_terms(model.species[s].rate.expr), dynamics.infected()),
                              dynamics.infected().size());
}

const std::string& Reproduction::name(Eigen::Index infected) const {
  return dynamics_.model().species[dynamics_.infected()[infected]].name;
}

void Reproduction::check_fit(const NextGeneration& matrices, const Vector& state) const {
  constexpr double sum_round_off = 1e-9;
  const Matrix at_rest = new_infections_(state);
  for (Eigen::Index i = 0; i < matrices.f.rows(); ++i) {
    const auto misfit = [&](const std::string& cause) {
      return NoAnswer(fmt::format("'new_infections' of {} do not fit the equations: {}", name(i), cause));
    };
    if (std::isnan(at_rest(i, 0))) throw misfit("they are not a number where no species is infected");
    if (at_rest(i, 0) != 0) throw misfit("they are not zero where no species is infected");
    for (Eigen::Index j = 0; j < matrices.f.cols(); ++j) {
      const double entry = matrices.f(i, j);
      if (entry < 0) throw misfit(fmt::format("they fall as {} grows", name(j)));
      if (entry > 0 && matrices.v(i, j) != 0 &&
          !has_subset_sum(dynamics_.slopes_by_infected(term_slopes_[i], state).col(j), entry,
                          sum_round_off * entry))
        throw misfit(
            fmt::format("their part that grows with {} is not among the terms of its equation", name(j)));
      if (i != j && matrices.v(i, j) > 0)
        throw misfit(fmt::format("without them, {} takes away from it", name(j)));
    }
  }
}

NextGeneration Reproduction::matrices_at(const Vector& disease_free) const {
  const Indices& infected = dynamics_.infected();
  NextGeneration result{dynamics_.slopes_by_infected(f_, disease_free), {}, 0};
  result.v = result.f - part(dynamics_.jacobian(disease_free), infected, infected);
  if (!result.v.allFinite())
    throw NoAnswer("the equations have no finite derivative at the disease-free state");
  // Where a term cancels, what is left is round-off.
  result.v = (result.v.cwiseAbs().array() <= cancellation * result.f.cwiseAbs().array()).select(0, result.v);
  check_fit(result, disease_free);
  return result;
}

NextGeneration Reproduction::at(const Vector& disease_free) const {
  NextGeneration result = matrices_at(disease_free);
  const double slowest_exit = -spectral_abscissa(-result.v);
  if (std::abs(slowest_exit) <= cancellation * result.v.diagonal().lpNorm<Eigen::Infinity>())
    throw NoAnswer("V is singular: some infection never ends, so R0 is not finite");
  if (slowest_exit < 0)
    throw NoAnswer("'new_infections' do not fit the equations: the infected species grow even without them");
  result.r0 = std::max(spectral_abscissa(result.f * inverse(result.v)), 0.0);
  if (std::abs(result.r0 - 1) < threshold_round_off) result.r0 = 1;
  return result;
}

} // namespace epifront
