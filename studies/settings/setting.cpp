#include "studies/settings/setting.hpp"

#include "analysis/seeds.hpp"
#include "analysis/settling.hpp"
#include "analysis/study.hpp"
#include "studies/settings/case_edits.hpp"
#include "studies/settings/periods.hpp"
#include "studies/settings/repetition.hpp"

#include <numbers>

namespace epifront {
namespace {

bool has_set_sides(const Case& problem) {
  return has_set_side(problem, 0) || has_set_side(problem, 1);
}

/// The analysis of uniform land takes the domain for the whole grid.
bool has_masked_integral(const Case& problem) {
  return problem.has_mask() && has_integral(governing_expressions(problem));
}

/// Whether the land goes on for ever along an axis, past a mask or between sides that hold a value.
bool has_repeating_walls(const Case& problem) {
  for (int axis = 0; axis < problem.grid.dimension; ++axis)
    if ((problem.space_periods[axis] || problem.grid.axes[axis].periodic) &&
        (!problem.mask.expr.is(1) || has_set_side(problem, 1 - axis)))
      return true;
  return false;
}

/// The healthy species that start unevenly, and whose start the disease-free state remembers, as it does the
/// size of a closed population.
bool remembers_uneven_start(const Case& problem) {
  constexpr double same_state = 1e-6;
  const std::vector<Expr> starts = problem.model.binder()(problem.initial.local_seed);
  Indices uneven;
  for (std::size_t s = 0; s < starts.size(); ++s)
    if (!problem.model.species[s].infected && starts[s].varies_in_space()) uneven.push_back(s);
  if (uneven.empty() || problem.model.infected().empty()) return false;
  const Dynamics dynamics(problem.model);
  Vector start = Dynamics::Function(dynamics, problem.initial.seed)(Vector::Zero(std::ssize(starts)));
  const Answer<bool> remembers([&] {
    const Vector usual = disease_free_state(dynamics, start, Patience::little);
    for (const std::size_t s : uneven)
      start[s] *= std::numbers::sqrt2;
    return !disease_free_state(dynamics, start, Patience::little).isApprox(usual, same_state);
  });
  return remembers && *remembers;
}

/// The share of the land that starts, once those infected count as susceptible, as the analysis of uniform
/// land takes it to.
double share_with_usual_start(const Case& problem) {
  constexpr std::size_t samples = 1024;
  constexpr double round_off = 1e-9;
  const std::vector<Expr> starts = problem.model.binder()(problem.initial.local_seed);
  if (std::ranges::any_of(starts, [](const Expr& start) { return start.uses(Symbol::Kind::field); }))
    return 0;
  const Dynamics dynamics(problem.model);
  const Vector usual = without_infection(
      dynamics, Dynamics::Function(dynamics, problem.initial.seed)(Vector::Zero(std::ssize(starts))));
  Tape at_place(starts, std::array{Symbol::coordinate(0), Symbol::coordinate(1), Symbol::time()});
  double count = 0;
  for (std::size_t k = 0; k < samples; ++k) {
    const auto& [x, y] = problem.grid.axes;
    const std::array inputs{std::lerp(x.low, x.high, spread_share(k, 0)),
                            std::lerp(y.low, y.high, spread_share(k, 1)), problem.start};
    count += without_infection(dynamics, to_vector(at_place(inputs))).isApprox(usual, round_off) ? 1 : 0;
  }
  return count / samples;
}

void remove_mesh(Case& problem) {
  problem.grid = {};
  problem.mesh_raster.reset();
  problem.mesh_features.reset();
  problem.georeference.reset();
  problem.mask.expr = 1;
  problem.rasters.clear();
  problem.boundaries.assign(problem.boundaries.size(), {});
  problem.initial.local_seed = problem.initial.seed;
  problem = without_one_off_events(problem); // More parameters may now be unused.
}

/// A parameter such as `if(on, season, 1)` may vary, and yet be multiplied by 0 wherever it is used.
void hold_idle_symbols(Case& problem, const std::set<Symbol>& used) {
  Model& model = problem.model;
  const std::vector<Expr> values = model.parameter_values();
  const auto is_idle = [&](Symbol symbol) {
    const Expr expr = symbol;
    return (expr.varies_in_time() || expr.varies_in_space()) && !used.contains(symbol);
  };
  for (std::size_t p = 0; p < values.size(); ++p)
    if (std::ranges::any_of(symbols_in({&values[p], 1}), is_idle))
      model.parameters[p].value.expr =
          std::clamp(1.0, model.parameters[p].lowest, model.parameters[p].highest);
}

} // namespace

bool is_plainly_uniform(const Case& problem) {
  if (std::ranges::any_of(problem.events, [](const Event& event) { return event.for_ever.has_value(); }))
    return false;
  std::vector<Expr> exprs = governing_expressions(without_one_off_events(problem));
  for (const Symbol parameter : problem.model.parameters_behind(exprs))
    exprs.push_back(problem.model.parameters[parameter.index].value.expr);
  const auto is_set = [](const Sides& sides) {
    return std::ranges::any_of(sides, [](const Boundary& side) {
      return side.kind == Boundary::Kind::value || side.kind == Boundary::Kind::flux;
    });
  };
  return std::ranges::none_of(exprs, &Expr::varies_in_time) &&
         std::ranges::none_of(exprs, &Expr::varies_in_space) &&
         std::ranges::none_of(problem.boundaries, is_set) && !has_masked_integral(problem) &&
         !has_repeating_walls(problem) &&
         (!remembers_uneven_start(problem) || share_with_usual_start(problem) == 1);
}

void check_periods(const Case& problem) {
  if (!problem.time_period && !problem.space_periods[0] && !problem.space_periods[1]) return;
  const Case bare = without_one_off_events(problem);
  if (problem.time_period) std::ignore = time_period_of(bare);
  check_space_periods(bare);
}

Setting::Setting(const Case& original, const Ranks& ranks, Walls walls)
    : problem(without_one_off_events(original)) {
  constexpr double most_of_the_land = 0.75;
  const std::vector<Expr> exprs = problem.model.binder()(governing_expressions(problem));
  varies_in_time = !problem.events.empty() || std::ranges::any_of(exprs, &Expr::varies_in_time);
  const bool has_uneven_equations = std::ranges::any_of(exprs, &Expr::varies_in_space);
  const double usual_share =
      !has_uneven_equations && remembers_uneven_start(problem) ? share_with_usual_start(problem) : 1;
  // Seasons on uniform land are analysed without a mesh, and a mask then changes nothing.
  varies_in_space = has_uneven_equations || has_masked_integral(problem) || has_set_sides(problem) ||
                    usual_share < 1 || has_repeating_walls(problem) ||
                    (walls == Walls::felt && has_wind_against_a_wall(problem));
  is_mostly_uniform = !has_uneven_equations && !has_masked_integral(problem) &&
                      usual_share >= most_of_the_land && !has_repeating_walls(problem);
  check_space_periods(problem);
  if (is_uniform()) return;

  if (varies_in_space)
    cut_to_one_patch(problem, ranks);
  else
    remove_mesh(problem);
  std::set<Symbol> used = symbols_in(exprs);
  used.merge(symbols_in(problem.model.binder()(problem.initial.local_seed)));
  hold_idle_symbols(problem, used);
  problem.end = problem.start + 1;
  if (!varies_in_time) return;
  try {
    time_period = time_period_of(without_one_off_events(original));
    cut_to_one_period(problem, *time_period);
  } catch (const NoAnswer& cause) {
    obstacle = cause.what();
  }
}

Setting Setting::as_steady_season() const {
  Setting season = *this;
  remove_mesh(season.problem);
  hold_idle_symbols(season.problem, {});
  season.varies_in_time = true;
  cut_to_one_period(season.problem, season.time_period.emplace(1));
  return season;
}

std::string Setting::name() const {
  if (varies_in_time) return varies_in_space ? "both" : "seasonal";
  return varies_in_space ? "landscape" : "uniform";
}

bool Setting::is_endless_along(int axis) const {
  return !varies_in_space || (axis < problem.grid.dimension && problem.grid.axes[axis].periodic);
}

} // namespace epifront
