#include "studies/settings/landscape_sensitivity.hpp"

#include "studies/settings/case_edits.hpp"

#include <numeric>

namespace epifront {
namespace {

constexpr double difference_step = 1e-4;

class CellShares {
public:
  CellShares(const Medium& medium, SteadyState& steady, const PrincipalMode& mode, const CellValues& births)
      : medium_(medium), infection_(medium.infection()), healthy_(steady.values()), mode_(mode),
        new_infections_(
            mode.value *
            inner_product(medium.venue().ranks(), mode.left,
                          block_product(births, mode.right, infection_.species.size(), Orientation::plain))),
        response_(steady.response_of(gradient())),
        behind_start_(medium.problem().model.parameters_behind(medium.problem().initial.local_seed)) {}

  /// Each cell's share of d(log R0)/dq, where the parameter's value goes up by q times `change`.
  CellValues operator()(std::size_t parameter, const Expr& change) {
    const Venue& venue = medium_.venue();
    const Expr& value = medium_.problem().model.parameters[parameter].value.expr;
    CellValues shares(count_active_cells(venue.domain()));
    for (const double step : {difference_step, -difference_step}) {
      const Case changed = with_value(medium_.problem(), parameter, value + step * change);
      const double factor = 1 / (2 * step * new_infections_);
      LinearRun run(changed, infection_, venue, healthy_, {.birth_share = mode_.value});
      run.set_infection(mode_.right);
      add_cell_products(mode_.left, run.rates(infection_.species), factor, shares);
      add_cell_products(response_.by_rates, run.rates(infection_.healthy), factor, shares);
      if (behind_start_.contains(Symbol::parameter(parameter)))
        add_cell_products(response_.by_start,
                          healthy_start(changed, infection_, venue, HealthyStart::as_given), factor, shares);
    }
    return shares;
  }

private:
  /// Of left . (the infection's rates) by the healthy species.
  [[nodiscard]] CellValues gradient() const {
    LinearRun run(medium_.problem(), infection_, medium_.venue(), healthy_, {.birth_share = mode_.value});
    run.set_infection(mode_.right);
    std::vector<Expr> rates;
    for (const std::size_t s : infection_.species)
      rates.push_back(run.problem().model.species[s].rate.expr);
    const std::size_t width = infection_.healthy.size();
    CellValues result(healthy_.size());
    for (std::size_t k = 0; k < width; ++k) {
      CellValues sums(healthy_.size() / width);
      const std::vector<Expr> slopes =
          finite_slopes(derivatives(rates, Symbol::species(infection_.healthy[k])));
      add_cell_products(mode_.left, run.evaluate(slopes), 1, sums);
      for (std::size_t cell = 0; cell < sums.size(); ++cell)
        result[cell * width + k] = sums[cell];
    }
    return result;
  }

  const Medium& medium_;
  const SmallInfection& infection_;
  const CellValues& healthy_;
  const PrincipalMode& mode_;
  double new_infections_; ///< left . F right / R0
  SteadyState::Response response_;
  std::set<Symbol> behind_start_;
};

} // namespace

void add_parameter_map(const std::string& parameter, CellValues shares, double factor, const Domain& domain,
                       std::vector<NamedMap>& maps) {
  const double peak = largest_magnitude(domain.ranks(), shares);
  if (peak == 0 || std::isinf(peak)) return;
  const auto& [x, y] = domain.grid().axes;
  for (double& share : shares)
    share *= factor / (x.spacing() * y.spacing());
  maps.push_back({"dR0_d" + parameter, domain.make_planes(1)});
  write_cells(domain, shares, planes_of(maps.back().values));
}

std::set<Symbol> parameters_between_cells(const Case& problem) {
  std::vector<Expr> exprs;
  for (const Species& species : problem.model.species)
    std::ranges::copy(species.movement(), std::back_inserter(exprs));
  for (const Sides& sides : problem.boundaries)
    for (const Boundary& side : sides)
      exprs.push_back(side.formula.expr);
  return problem.model.parameters_behind(exprs);
}

std::set<Symbol> parameters_that_matter(const Case& problem) {
  std::vector<Expr> exprs = governing_expressions(problem);
  exprs.insert(exprs.end(), problem.initial.local_seed.begin(), problem.initial.local_seed.end());
  std::set<Symbol> found = problem.model.parameters_behind(exprs);
  found.insert(problem.mask_parameters.begin(), problem.mask_parameters.end());
  return found;
}

std::set<Symbol> parameters_behind_edges(const Case& problem) {
  std::vector<Expr> exprs = governing_expressions(problem);
  for (const Parameter& parameter : problem.model.parameters)
    exprs.push_back(parameter.value.expr);
  Rewriter bind = problem.model.binder();
  std::vector<Expr> edges;
  visit(exprs, [&](const Expr& part) {
    if ((is_comparison(part.op()) || part.op() == Op::floor) && bind(part).varies_in_space())
      edges.push_back(part);
  });
  std::set<Symbol> found = problem.model.parameters_behind(edges);
  found.insert(problem.mask_parameters.begin(), problem.mask_parameters.end());
  return found;
}

Vector landscape_indices(const Medium& medium, SteadyState& steady, const PrincipalMode& mode,
                         const CellValues& births, std::vector<NamedMap>* maps) {
  const Case& problem = medium.problem();
  const Venue& venue = medium.venue();
  const std::set<Symbol> that_matter = parameters_that_matter(problem);
  const std::set<Symbol> behind_edges = parameters_behind_edges(problem);
  const std::set<Symbol> between_cells = parameters_between_cells(problem);
  const std::vector<Expr> values = problem.model.parameter_values();
  CellShares shares_of(medium, steady, mode, births);
  Vector indices = Vector::Zero(std::ssize(values));
  for (std::size_t p = 0; p < values.size(); ++p) {
    const Symbol symbol = Symbol::parameter(p);
    if (behind_edges.contains(symbol)) indices[p] = NAN;
    if (behind_edges.contains(symbol) || !that_matter.contains(symbol)) continue;
    venue.heed_interruption();
    const CellValues shares = values[p].is(0) ? CellValues() : shares_of(p, values[p]);
    indices[p] = venue.ranks().sum(std::reduce(shares.begin(), shares.end()));
    if (maps == nullptr || between_cells.contains(symbol)) continue;
    // A map is of adding to the parameter, so that it says where to begin with a measure that is still 0.
    const double peak = largest_magnitude(venue.ranks(), steady.run().evaluate({&values[p], 1}));
    const bool is_plain = values[p].is_constant() && peak > 0;
    const double unit = is_plain ? values[p].constant() : peak > 0 ? peak : difference_step;
    add_parameter_map(problem.model.parameters[p].name, is_plain ? shares : shares_of(p, unit),
                      1 / (mode.value * unit), venue.domain(), *maps);
  }
  return indices;
}

} // namespace epifront
