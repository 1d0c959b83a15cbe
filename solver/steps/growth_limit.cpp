#include "solver/steps/growth_limit.hpp"

#include "models/influence.hpp"
#include "models/roots.hpp"
#include "models/tape.hpp"
#include "solver/cells/recipes.hpp"
#include "solver/methods/reaction_block.hpp"
#include "solver/steps/step_policy.hpp"

namespace epifront {
namespace {

// Array m of the margin is what movement adds to the rate of moving species m.
// Its scalars are the highest rates that the step allows, then each species' level of faintness.
const Expr faint_limit = Symbol::scalar(0);
const Expr plain_limit = Symbol::scalar(1);

Expr is_faint(std::size_t species) {
  return is_below(magnitude(Symbol::species(species)), Symbol::scalar(2 + species));
}

/// The most that a step times the rate of something faint may be. It is about what error control would choose
/// for pure growth. Beyond 0.35 the factored step lets ripples along a 2-D front run ahead of it.
double faint_pace(double rtol) {
  constexpr double highest_pace = 0.3;
  constexpr double pace_over_cube_root = 5;
  return std::min(highest_pace, pace_over_cube_root * std::cbrt(rtol));
}

/// The same for a species that error control can see. Where it would grow but for the others, as the
/// activator of a pattern would, ripples too faint to see can grow as fast, and no faster. Without movement
/// there are no ripples, and this only keeps the step where its estimate of the error holds.
double plain_pace(double rtol, const Equations& equations) {
  constexpr double pace_over_cube_root = 10;
  return equations.moving.empty() ? 1 : std::min(1.0, pace_over_cube_root * std::cbrt(rtol));
}

/// Not 0 where a species is present or may be about to be, as the later stages of an infection or a life are.
/// What is wholly absent does not grow, whatever its rate.
std::vector<Expr> presence(const Equations& equations) {
  const Influence influence(equations.sharp_rates);
  std::vector<Expr> sums(equations.size());
  for (const std::size_t s : equations.all()) {
    const bool is_infected = equations.species[s].infected;
    for (const std::size_t other : equations.all())
      if (equations.species[other].infected == is_infected &&
          (is_infected || other == s || influence.share_a_loop(s, other)))
        sums[s] = sums[s] + magnitude(Symbol::species(other));
  }
  return sums;
}

/// Negative where a faint species dies out faster than the step can follow. A fast one that only keeps up
/// with slower ones has a steep slope, but a small rate. One that movement keeps up is in no trough of its
/// own.
Expr decline_margin(std::size_t species, const Expr& reaction, const Expr& movement, const Expr& own_slope) {
  constexpr double near_underflow = 1e-290;
  const Expr value = Symbol::species(species);
  const Expr matters = is_faint(species) * is_below(near_underflow, magnitude(value));
  const Expr slowest = greatest(own_slope, greatest(reaction / value, (reaction + movement) / value));
  return select(matters, faint_limit + slowest, 0);
}

ExprLists margin_recipe(const ExprLists& ingredients) {
  constexpr double no_limit = 1e100;
  const std::vector<Expr>& rates = ingredients[0];
  const std::vector<Expr>& slopes = ingredients[1];
  const std::vector<Expr>& may_grow = ingredients[2];        // 1 or 0 for each species.
  const std::vector<Expr>& trough_movement = ingredients[3]; // Empty unless troughs are followed.
  std::vector<Expr> limits = ingredients[4];                 // At first, each species' presence.
  const Expr& inside = ingredients[5].front();
  const std::size_t n = rates.size();
  for (std::size_t s = 0; s < n; ++s)
    limits[s] = select(limits[s], select(is_faint(s), faint_limit, plain_limit), no_limit);
  const std::vector<Expr> pivots = ReactionBlock(slopes, limits).pivots();
  Expr lowest = 0;
  for (std::size_t s = 0; s < n; ++s) {
    const Expr& own_slope = slopes[s * n + s];
    const Expr own_margin = limits[s] - own_slope;
    if (may_grow[s].is(1)) lowest = least(lowest, own_margin);
    if (!same_expression(pivots[s], own_margin)) lowest = least(lowest, pivots[s]);
    if (!trough_movement.empty())
      lowest = least(lowest, decline_margin(s, rates[s], trough_movement[s], own_slope));
  }
  return {{select(inside, lowest, 0)}};
}

/// A root or a switch forgets how small a species was, so their slopes play no part.
CellProgram margin_program(Discretisation& problem, const SolverSettings& settings) {
  const Equations& equations = problem.equations;
  Environment& environment = problem.environment;
  const std::size_t n = equations.size();
  const std::vector<Expr> rates = with_frozen_roots(environment.hoist(equations.sharp_rates));
  const std::vector<Expr> slopes = finite_jacobian(rates);
  std::vector<Expr> may_grow(n);
  for (std::size_t s = 0; s < n; ++s)
    if (const Expr& own_slope = slopes[s * n + s]; !own_slope.is_constant() || own_slope.constant() > 0)
      may_grow[s] = 1;
  std::vector<Expr> trough_movement(settings.follows_troughs ? n : 0);
  for (std::size_t m = 0; settings.follows_troughs && m < equations.moving.size(); ++m)
    trough_movement[equations.moving[m]] = Symbol::array(m);
  const ExprLists ingredients{
      rates, slopes, may_grow, trough_movement, presence(equations), {environment.inside()}};
  return std::move(programs_from(margin_recipe, ingredients, environment).front());
}

} // namespace

GrowthLimit::GrowthLimit(Discretisation& problem, const SolverSettings& settings)
    : problem_(problem), leeway_(settings.growth_leeway),
      varies_in_time_(std::ranges::any_of(problem.equations.sharp_rates, &Expr::varies_in_time)),
      margin_(margin_program(problem, settings)), row_(1, problem.domain.columns(), 1),
      movement_(settings.follows_troughs ? problem.equations.moving.size() : 0, problem.domain.columns(), 1) {
}

double GrowthLimit::own_limit(const Step& step) {
  problem_.environment.begin_step(step.t, step.t + step.h);
  if (movement_.count() > 0) problem_.take(problem_.state);
  return shortened(step);
}

double GrowthLimit::limit_at_end(const Step& step) {
  if (!varies_in_time_) return step.h;
  problem_.environment.set_time(step.t + step.h);
  return -problem_.domain.ranks().max(-shortened(step));
}

double GrowthLimit::shortened(const Step& step) {
  constexpr double shrink = 0.85;
  constexpr int many_rows = 128;
  const Domain& domain = problem_.domain;
  const int stride = domain.grid().axes[1].cells >= many_rows ? 4 : 1;
  const auto is_exceeded = [&](int j) {
    margin_.run(&problem_.state, j, row_, 0);
    return std::ranges::count_if(row_.cells(0, 0), [](double value) { return value < 0; }) > 0;
  };
  margin_.set_arrays([&](std::size_t m) { return movement_.row(m, 0); });
  const double shortest = problem_.environment.shortest_step(step.t);
  double h = step.h;
  prepare(h);
  for (int j = 0; j < domain.rows(); ++j) {
    if ((domain.extent(1).first + j + step.number) % stride != 0) continue;
    for (std::size_t m = 0; m < movement_.count(); ++m)
      problem_.transport.rates(m, problem_.state, problem_.equations.moving[m], j, movement_.row(m, 0));
    while (h > shortest && is_exceeded(j)) {
      h = step_policy::evened(shrink * h, step.remains);
      prepare(h);
    }
  }
  return h;
}

void GrowthLimit::prepare(double h) {
  const Tolerance& tolerance = problem_.tolerance;
  std::vector<double> scalars{leeway_ * faint_pace(tolerance.rtol()) / h,
                              leeway_ * plain_pace(tolerance.rtol(), problem_.equations) / h};
  for (std::size_t s = 0; s < problem_.equations.size(); ++s)
    scalars.push_back(tolerance.faint_level(s));
  margin_.prepare(scalars);
}

} // namespace epifront
