#include "solver/failures/posedness.hpp"

#include "models/influence.hpp"

#include <fmt/format.h>
#include <numeric>

namespace epifront {
namespace {

/// A peak that is this many times its neighbour's value is not resolved.
constexpr double unresolved_ratio = 4;

/// What a species' own slope is multiplied by in its flux: its diffusion, less its pull on its own kind.
Expr own_spread(const Species& species, std::size_t index) {
  Expr spread = species.diffusion.expr;
  for (const auto& [signal, sensitivity] : species.taxis)
    spread = spread - finite_or_zero(sensitivity.expr * Symbol::species(index) *
                                     derivatives({&signal.expr, 1}, Symbol::species(index))[0]);
  return spread;
}

/// Scalar s is the error that species s may have.
Expr doubt_of(const Expr& expr) {
  Expr doubt = 0;
  for (const Symbol symbol : symbols_in({&expr, 1}))
    if (symbol.kind == Symbol::Kind::species)
      doubt = doubt +
              magnitude(finite_or_zero(derivatives({&expr, 1}, symbol)[0])) * Symbol::scalar(symbol.index);
  return doubt;
}

bool follows_its_own_doing(const Equations& equations, std::size_t species) {
  const Influence influence(equations.rates_with_movement());
  for (const Taxis& taxis : equations.species[species].taxis)
    for (const Symbol symbol : symbols_in({&taxis.signal.expr, 1}))
      if (symbol.kind == Symbol::Kind::species &&
          (symbol.index == species || influence.reaches(species, symbol.index)))
        return true;
  return false;
}

} // namespace

PosednessWatch::PosednessWatch(Discretisation& problem) : problem_(problem) {
  Environment& environment = problem.environment;
  for (const std::size_t s : problem.equations.moving) {
    const Species& species = problem.equations.species[s];
    if (const Expr spread = own_spread(species, s); spread.uses(Symbol::Kind::species))
      spreads_.push_back({s, CellProgram(environment, environment.masked(environment.hoist(
                                                          std::array{spread, doubt_of(spread)})))});
    if (!species.taxis.empty() && follows_its_own_doing(problem.equations, s)) gathering_.push_back(s);
  }
  if (!spreads_.empty()) row_ = Planes(2, problem.domain.columns(), 1);
}

void PosednessWatch::check(double t) {
  if (spreads_.empty() && gathering_.empty()) return;
  problem_.environment.stop_at(t);
  for (Spread& spread : spreads_)
    check_spread(spread, t);
  for (const std::size_t species : gathering_)
    check_collapse(species, t);
}

void PosednessWatch::check_spread(Spread& spread, double t) {
  constexpr double tolerances_of_error = 64; // As far as undershoots may heap up.
  constexpr double most_share_of_error = 0.02;
  const Tolerance& tolerance = problem_.tolerance;
  std::vector<double> errors;
  for (std::size_t s = 0; s < problem_.equations.size(); ++s)
    errors.push_back(
        std::min(tolerances_of_error * (tolerance.atol(s) + tolerance.rtol() * tolerance.peak(s)),
                 std::max(most_share_of_error * tolerance.size(s), -tolerance.lowest_allowed(s))));
  spread.program.prepare(errors);
  const Species& species = problem_.equations.species[spread.species];
  problem_.domain.ranks().together([&] {
    for (int j = 0; j < problem_.domain.rows(); ++j) {
      spread.program.run(&problem_.state, j, row_, 0);
      for (int i = 0; i < problem_.domain.columns(); ++i)
        if (const double value = row_.row(0, 0)[i]; value < -row_.row(1, 0)[i])
          throw RunError(
              fmt::format(
                  "the model has become ill-posed by t = {:.9g}: the diffusion of {}{} is {:.3g}{}, where {} "
                  "= {:.3g}. "
                  "Below 0, the shortest ripples grow fastest, and no mesh gives an answer",
                  t, species.name, species.taxis.empty() ? "" : ", less its taxis towards its own kind,",
                  value, problem_.domain.describe_cell(i, j), species.name,
                  problem_.state.row(spread.species, j)[i]),
              t);
    }
  });
}

/// Whether, along every axis, the cell towers over a neighbour from which taxis outruns diffusion. `terms`
/// has the diffusion, then each sensitivity and its signal, and then the species.
bool PosednessWatch::is_drawn_in(const Planes& terms, std::size_t species, int local_i, int local_j) const {
  constexpr double highest_resolved_peclet = 2;
  const Domain& domain = problem_.domain;
  const std::size_t own = terms.count() - 1;
  const auto pulls_from = [&](int axis, int step) {
    const int position = domain.extent(axis).first + (axis == 0 ? local_i : local_j) + step;
    const int i = local_i + (1 - axis) * step;
    const int j = local_j + axis * step;
    const Axis& line = domain.grid().axes[axis];
    if ((!line.periodic && (position < 0 || position >= line.cells)) || !domain.is_active(i, j)) return false;
    const auto here = [&](std::size_t term) { return terms.row(term, local_j)[local_i]; };
    const auto there = [&](std::size_t term) { return terms.row(term, j)[i]; };
    double pull = 0;
    for (std::size_t k = 0; k < problem_.equations.species[species].taxis.size(); ++k)
      pull += std::midpoint(here(1 + 2 * k), there(1 + 2 * k)) * (here(2 + 2 * k) - there(2 + 2 * k));
    return here(own) > unresolved_ratio * there(own) &&
           pull > highest_resolved_peclet * std::midpoint(here(0), there(0));
  };
  for (int axis = 0; axis < domain.dimension(); ++axis)
    if (domain.grid().axes[axis].cells > 1 && !pulls_from(axis, -1) && !pulls_from(axis, 1)) return false;
  return true;
}

/// On a mesh, a blow-up ends with all the mass in a cell, and the steps would go on from there without
/// trouble.
void PosednessWatch::check_collapse(std::size_t species, double t) {
  const Domain& domain = problem_.domain;
  const Species& mover = problem_.equations.species[species];
  Planes& state = problem_.state;
  const double peak = problem_.tolerance.peak(species);
  domain.exchange_ghosts(state, {&species, 1}, 1);
  std::vector<std::array<int, 2>> spikes;
  for (int j = 0; j < domain.rows() && peak > 0; ++j) {
    const double* u = state.row(species, j);
    for (const double* cell = u; (cell = std::find(cell, u + domain.columns(), peak)) != u + domain.columns();
         ++cell)
      if (domain.grid().axes[0].cells == 1 || peak > unresolved_ratio * std::min(cell[-1], cell[1]))
        spikes.push_back({static_cast<int>(cell - u), j});
  }
  if (!domain.ranks().any(!spikes.empty())) return;

  std::vector<Expr> exprs{mover.diffusion.expr};
  for (const auto& [signal, sensitivity] : mover.taxis)
    exprs.insert(exprs.end(), {sensitivity.expr, signal.expr});
  exprs.emplace_back(Symbol::species(species));
  Planes terms = domain.make_planes(exprs.size());
  CellProgram(problem_.environment, exprs).fill(terms, &state);
  std::vector<std::size_t> planes(exprs.size());
  std::iota(planes.begin(), planes.end(), 0);
  domain.exchange_ghosts(terms, planes, 1);
  domain.ranks().together([&] {
    for (const auto [i, j] : spikes)
      if (is_drawn_in(terms, species, i, j))
        throw RunError(fmt::format("the taxis of {0} blows up at t = {1:.9g}: it has gathered {0} into a "
                                   "single cell{2}, where it is {3:.3g}. "
                                   "If smaller cells give a higher peak at about this time, the model itself "
                                   "blows up, and needs "
                                   "more diffusion or a sensitivity that falls with crowding",
                                   mover.name, t, domain.describe_cell(i, j), peak),
                       t);
  });
}

} // namespace epifront
