#include "solver/failures/posedness.hpp"

#include "models/influence.hpp"
#include "text/spelling.hpp"

#include <fmt/format.h>
#include <numeric>

namespace epifront {
namespace {

/// A peak that is this many times its neighbour's value is not resolved.
constexpr double unresolved_ratio = 4;

/// What the gradient of species `by` is multiplied by in the flux of species `of`, with the sign of a
/// diffusion.
Expr spread_of(const Equations& equations, std::size_t of, std::size_t by) {
  const Species& mover = equations.species[of];
  Expr spread = of == by ? mover.diffusion.expr : 0;
  for (const auto& [signal, sensitivity] : mover.taxis)
    spread = spread - finite_or_zero(sensitivity.expr * Symbol::species(of) *
                                     derivatives({&signal.expr, 1}, Symbol::species(by))[0]);
  return spread;
}

/// The moving species, in groups whose members follow each other's gradients.
std::vector<std::vector<std::size_t>> groups_by_taxis(const Equations& equations) {
  std::vector<Expr> signals(equations.size());
  for (const std::size_t s : equations.moving)
    for (const Taxis& taxis : equations.species[s].taxis)
      signals[s] = signals[s] + taxis.signal.expr;
  const Influence influence(signals);
  std::vector<std::vector<std::size_t>> groups;
  for (const std::size_t s : equations.moving) {
    const auto own =
        std::ranges::find_if(groups, [&](const auto& group) { return influence.share_a_loop(group[0], s); });
    (own != groups.end() ? *own : groups.emplace_back()).push_back(s);
  }
  return groups;
}

/// The sum of the eigenvalues of a group's matrix of diffusion, and the sum of their products in pairs.
/// Neither can be negative unless an eigenvalue's real part is, and with one or two species that is the whole
/// test.
std::array<Expr, 2> eigenvalue_sums(const Equations& equations, const std::vector<std::size_t>& group) {
  std::array<Expr, 2> sums;
  for (const std::size_t a : group) {
    sums[0] = sums[0] + spread_of(equations, a, a);
    for (const std::size_t b : group)
      if (a < b)
        sums[1] = sums[1] + spread_of(equations, a, a) * spread_of(equations, b, b) -
                  spread_of(equations, a, b) * spread_of(equations, b, a);
  }
  return sums;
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

} // namespace

PosednessWatch::PosednessWatch(Discretisation& problem) : problem_(problem) {
  Environment& environment = problem.environment;
  const Equations& equations = problem.equations;
  if (!equations.reads_across_cells()) return;
  for (const std::vector<std::size_t>& group : groups_by_taxis(equations))
    for (const Expr& sum : eigenvalue_sums(equations, group))
      if (sum.uses(Symbol::Kind::species))
        spreads_.push_back({group, CellProgram(environment, environment.masked(environment.hoist(
                                                                std::array{sum, doubt_of(sum)})))});
  const Influence influence(equations.rates_with_movement());
  for (const std::size_t s : equations.moving)
    if (acts_on_its_signal(equations.species[s], s, influence))
      gathering_.emplace_back(s, problem.tolerance.peak(s));
  if (!spreads_.empty()) row_ = Planes(2, problem.domain.columns(), 1);
}

void PosednessWatch::check(double t) {
  if (spreads_.empty() && gathering_.empty()) return;
  problem_.environment.stop_at(t);
  for (Spread& spread : spreads_)
    check_spread(spread, t);
  constexpr double least_rise = 4; // A step in the starting state is as steep, and soon smoothed.
  for (const auto& [species, first_peak] : gathering_)
    if (problem_.tolerance.peak(species) > least_rise * first_peak) check_collapse(species, t);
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
  problem_.domain.ranks().together([&] {
    for (int j = 0; j < problem_.domain.rows(); ++j) {
      spread.program.run(&problem_.state, j, row_, 0);
      for (int i = 0; i < problem_.domain.columns(); ++i)
        if (const double value = row_.row(0, 0)[i]; value < -row_.row(1, 0)[i])
          throw RunError(fmt::format("the model has become ill-posed by t = {:.9g}: {}. Below 0, the "
                                     "shortest ripples grow fastest, and no mesh gives an answer",
                                     t, describe(spread, value, i, j)),
                         t);
    }
  });
}

std::string PosednessWatch::describe(const Spread& spread, double value, int local_i, int local_j) const {
  std::vector<std::string> names;
  std::vector<std::string> values;
  for (const std::size_t s : spread.group) {
    names.push_back(problem_.equations.species[s].name);
    values.push_back(fmt::format("{} = {:.3g}", names.back(), problem_.state.row(s, local_j)[local_i]));
  }
  const bool has_taxis = !problem_.equations.species[spread.group[0]].taxis.empty();
  const std::string fault =
      names.size() > 1
          ? "and their taxis towards each other has a negative eigenvalue"
          : fmt::format("{}is {:.3g}", has_taxis ? "less its taxis towards its own kind " : "", value);
  return fmt::format("the diffusion of {} {}{}, where {}", joined(names, " and "), fault,
                     problem_.domain.describe_cell(local_i, local_j), joined(values));
}

/// Whether taxis towards the cell outruns diffusion from two cells away, on every side that has no wall. At
/// the edge of a plateau it does so from one side only. `terms` has the diffusion, then each sensitivity and
/// its signal.
bool PosednessWatch::is_drawn_in(const Planes& terms, std::size_t species, int local_i, int local_j) const {
  constexpr double highest_resolved_peclet = 2;
  const Domain& domain = problem_.domain;
  const auto pulls_from = [&](int axis, int step) {
    const int position = domain.extent(axis).first + (axis == 0 ? local_i : local_j) + step;
    const int i = local_i + (1 - axis) * step;
    const int j = local_j + axis * step;
    const Axis& line = domain.grid().axes[axis];
    if ((!line.periodic && (position < 0 || position >= line.cells)) || !domain.is_active(i, j)) return true;
    const auto here = [&](std::size_t term) { return terms.row(term, local_j)[local_i]; };
    const auto there = [&](std::size_t term) { return terms.row(term, j)[i]; };
    double pull = 0;
    for (std::size_t k = 0; k < problem_.equations.species[species].taxis.size(); ++k)
      pull += std::midpoint(here(1 + 2 * k), there(1 + 2 * k)) * (here(2 + 2 * k) - there(2 + 2 * k));
    return pull > highest_resolved_peclet * std::midpoint(here(0), there(0));
  };
  for (int axis = 0; axis < domain.dimension(); ++axis)
    if (domain.grid().axes[axis].cells > 1 &&
        !(pulls_from(axis, -ghost_width) && pulls_from(axis, ghost_width)))
      return false;
  return true;
}

/// Whether the species has fallen off two cells away on every side. Ghost cells past a wall hold 0.
bool PosednessWatch::is_narrow(const Planes& state, std::size_t species, int local_i, int local_j) const {
  const double* centre = state.row(species, local_j) + local_i;
  for (int axis = 0; axis < problem_.domain.dimension(); ++axis) {
    const std::ptrdiff_t reach = ghost_width * (axis == 0 ? 1 : state.row_stride());
    if (problem_.domain.grid().axes[axis].cells > 1 &&
        *centre < unresolved_ratio * std::max(centre[-reach], centre[reach]))
      return false;
  }
  return true;
}

/// On a mesh, a blow-up ends with all the mass in a cell, and the steps would go on from there without
/// trouble.
void PosednessWatch::check_collapse(std::size_t species, double t) {
  const Domain& domain = problem_.domain;
  const Species& mover = problem_.equations.species[species];
  Planes& state = problem_.state;
  const double peak = problem_.tolerance.peak(species);
  domain.exchange_ghosts(state, {&species, 1}, ghost_width);
  std::vector<std::array<int, 2>> spikes;
  for (int j = 0; j < domain.rows() && peak > 0; ++j) {
    const double* u = state.row(species, j);
    for (const double* cell = u; (cell = std::find(cell, u + domain.columns(), peak)) != u + domain.columns();
         ++cell)
      if (is_narrow(state, species, static_cast<int>(cell - u), j))
        spikes.push_back({static_cast<int>(cell - u), j});
  }
  if (!domain.ranks().any(!spikes.empty())) return;

  std::vector<Expr> exprs{mover.diffusion.expr};
  for (const auto& [signal, sensitivity] : mover.taxis)
    exprs.insert(exprs.end(), {sensitivity.expr, signal.expr});
  Planes terms = domain.make_planes(exprs.size());
  CellProgram(problem_.environment, exprs).fill(terms, &state);
  std::vector<std::size_t> planes(exprs.size());
  std::iota(planes.begin(), planes.end(), 0);
  domain.exchange_ghosts(terms, planes, ghost_width);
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
