#include "studies/fronts/side_inspector.hpp"

#include "postprocess/frame.hpp"
#include "solver/cells/events.hpp"

#include <numbers>

namespace epifront {
namespace {

/// The side matters once it has kept a hundred times more infection there than clean air would have.
constexpr double e_folds_that_matter = 2 * std::numbers::ln10;
/// The spells over which the wind is averaged, as shares of the run. They end at the present time.
constexpr std::array spell_shares{1.0 / 64, 1.0 / 16, 1.0 / 4, 1.0};
/// A changing wind that lasts for less than this share of the run is a gust.
constexpr double gust_share = 0.2;
constexpr int most_cells_sampled = 64;

double run_length(const Case& problem) {
  return problem.end.value_or(problem.start) - problem.start;
}

std::vector<GlobalCell> cells_along(const Grid& grid, int side) {
  const int axis = axis_of_side(side);
  const int length = grid.axes[1 - axis].cells;
  std::vector<GlobalCell> cells(std::min(length, most_cells_sampled));
  for (int k = 0; k < std::ssize(cells); ++k) {
    cells[k][axis] = is_low_side(side) ? 0 : grid.axes[axis].cells - 1;
    cells[k][1 - axis] = static_cast<int>((k + 0.5) * length / std::ssize(cells));
  }
  return cells;
}

/// The present parameters are known to hold only since the last event that set one.
double parameters_hold_since(const Case& problem, double t) {
  const auto sets_parameter = [](const Event::Change& change) {
    return change.target.kind == Symbol::Kind::parameter;
  };
  double since = problem.start;
  for (const auto& [time, event] : problem.schedule) {
    if (time >= t) break;
    if (std::ranges::any_of(problem.events[event].changes, sets_parameter)) since = time;
  }
  return since;
}

Crosswind crosswind_of(const Sides& sides, int axis, double drift) {
  using enum Boundary::Kind;
  const Boundary::Kind from = sides[2 * axis + (drift > 0 ? 0 : 1)].kind;
  const Boundary::Kind towards = sides[2 * axis + (drift > 0 ? 1 : 0)].kind;
  if (towards != open && towards != value) return Crosswind::is_held;
  return from == open ? Crosswind::is_fed : Crosswind::carries_off;
}

} // namespace

Model outbreak_model(const Case& problem) {
  Model model = adjustable_model(problem);
  if (model.infected().empty() && (problem.front || model.species.size() == 1))
    model.species[problem.front ? problem.front->species : 0].infected = true;
  return model;
}

bool might_feed(const Case& problem, const Model& model, int side, std::size_t species) {
  if (problem.boundaries[species][side].kind != Boundary::Kind::open) return false;
  Rewriter bind = model.binder();
  const Species& mover = model.species[species];
  const Expr across = bind(mover.advection[axis_of_side(side)].expr);
  if (across.is_constant() && inward_sign(side) * across.constant() <= 0) return false;
  // No wind takes more than K^2/4D from the growth rate.
  const Expr along = bind(mover.advection[1 - axis_of_side(side)].expr);
  const Expr most_loss = (across * across + along * along) / (4 * bind(mover.diffusion.expr));
  return !most_loss.is_constant() || most_loss.constant() * run_length(problem) > e_folds_that_matter;
}

SideInspector::SideInspector(const Case& problem, const Domain& domain, Model model)
    : problem_(problem), domain_(domain), model_(std::move(model)), local_(problem, domain, model_) {}

std::optional<SideInspector::Inlet> SideInspector::strongest_inlet(int side, std::size_t species,
                                                                   Simulation& simulation) {
  const std::vector<GlobalCell> cells = cells_along(domain_.grid(), side);
  const std::vector<double> values =
      values_at(domain_, std::array{Field{"", &simulation.state(), species}}, cells);
  std::vector<double> inflows = local_.drifts(species, axis_of_side(side), cells, simulation);
  // Outside a mask the value is 0, and the drift may be no number.
  for (std::size_t k = 0; k < cells.size(); ++k)
    inflows[k] = values[k] > 0 ? inward_sign(side) * inflows[k] * values[k] : 0;
  const auto strongest = std::ranges::max_element(inflows) - inflows.begin();
  if (!(inflows[strongest] > 0)) return std::nullopt;
  return Inlet{.cell = cells[strongest], .value = values[strongest]};
}

Vector SideInspector::infected_peaks(const Simulation& simulation) const {
  Vector peaks = Vector::Zero(std::ssize(model_.species));
  for (const std::size_t s : model_.infected())
    peaks[s] = extremes(domain_, {"", &simulation.state(), s}).second;
  return peaks;
}

UpwindSide SideInspector::describe(int side, std::size_t species, const Invasion& invasion) const {
  const int axis = axis_of_side(side);
  const auto k = std::ranges::find(invasion.species, species) - invasion.species.begin();
  return {.axis = axis,
          .crosswind = crosswind_of(problem_.boundaries[species], 1 - axis, invasion.drift[1 - axis][k]),
          .steepest_decay = 2 / domain_.grid().axes[axis].spacing()};
}

/// An infection of any size in the domain may push back against the wind, but only one that the side has
/// can grow there. The side has `share_at_side` of the largest size.
EdgeGrowth SideInspector::best_growth(int side, std::size_t species, double share_at_side,
                                      const std::vector<Invasion>& sizes) const {
  EdgeGrowth best{.open = -INFINITY, .clean = -INFINITY};
  for (int k = 0; k < std::ssize(sizes) && best.clean < 0; ++k) {
    const Invasion invasion = sizes[k].feeding(species);
    const EdgeGrowth growth = edge_growth(invasion, describe(side, species, invasion));
    best.clean = std::max(best.clean, growth.clean);
    if (k <= share_at_side * (std::ssize(sizes) - 1)) best.open = std::max(best.open, growth.open);
  }
  return best;
}

/// After a gust the outbreak soon regains the side, unless the gust has all but cleared it.
bool SideInspector::matters(EdgeGrowth growth, Spell spell) const {
  const bool is_gust = local_.movement_varies_in_time() && spell.length() < gust_share * run_length(problem_);
  const double rate = is_gust ? -growth.clean : growth.open - growth.clean;
  return growth.depends_on_inflow() && rate * spell.length() > e_folds_that_matter;
}

Indices SideInspector::fed_with(int side, std::size_t species, double least, Simulation& simulation) {
  const std::optional<Inlet> inlet = strongest_inlet(side, species, simulation);
  if (!inlet || inlet->value < least) return {};
  local_.move_to(inlet->cell, simulation);
  const double now = simulation.time();
  const double earliest = parameters_hold_since(problem_, now);
  const auto spell_of = [&](double share) {
    return Spell{std::max(earliest, now - share * run_length(problem_)), now};
  };
  try {
    // Most looks end here, in a light wind. A longer spell would only bring in a wind that has since dropped.
    if (best_growth(side, species, 0, {local_.small(spell_of(spell_shares.front()))}).clean >= 0) return {};
    const Vector peaks = infected_peaks(simulation);
    for (const double share : spell_shares) {
      const Spell spell = spell_of(share);
      const std::vector<Invasion> sizes = local_.by_size(spell, peaks);
      if (matters(best_growth(side, species, inlet->value / peaks[species], sizes), spell))
        return sizes.back().feeding(species).species;
    }
  } catch (const NoAnswer&) {
    return {}; // Without a disease-free state there is no outbreak to tell from the rest.
  }
  return {};
}

} // namespace epifront
