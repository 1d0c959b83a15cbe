#include "solver/methods/factored_step.hpp"

#include "solver/cells/recipes.hpp"
#include "solver/methods/reaction_block.hpp"

namespace epifront {
namespace {

constexpr int last_stage = Tableau::stages - 1;

const Expr step_length = Symbol::scalar(0);

/// The expressions for (I/tau - J)^-1 (right side) in each stage. Array i n + s is k_i of species s, and for
/// i = the stage itself it is what movement adds to that species' rate.
ExprLists stage_recipe(const ExprLists& ingredients) {
  const std::vector<Expr>& rates = ingredients[0];
  const std::vector<Expr>& jacobian = ingredients[1];
  const std::vector<Expr>& time_slopes = ingredients[2];
  const std::vector<Expr>& moves = ingredients[3]; // 1 or 0 for each species.
  const Expr& inside = ingredients[4].front();
  const std::size_t n = rates.size();
  const ReactionBlock block(jacobian, std::vector(n, 1 / (Tableau::gamma * step_length)));

  ExprLists stages;
  for (int stage = 0; stage < Tableau::stages; ++stage) {
    std::vector<Expr> state;
    for (std::size_t s = 0; s < n; ++s) {
      state.emplace_back(Symbol::species(s));
      for (int j = 0; j < stage; ++j)
        state[s] = state[s] + tableau.a[stage][j] * Expr(Symbol::array(j * n + s));
    }
    std::vector<Expr> right_side = Rewriter(Symbol::Kind::species, state)(rates);
    for (std::size_t s = 0; s < n; ++s) {
      if (stage != last_stage) right_side[s] = right_side[s] + time_slopes[s]; // The last one's weight is 0.
      for (int j = 0; j < stage; ++j)
        right_side[s] = right_side[s] + tableau.c[stage][j] / step_length * Symbol::array(j * n + s);
      right_side[s] = right_side[s] + moves[s] * Symbol::array(stage * n + s);
    }
    for (Expr& increment : stages.emplace_back(block.solve(right_side)))
      increment = select(inside, increment, 0);
  }
  return stages;
}

std::vector<CellProgram> stage_programs(Discretisation& problem) {
  Environment& environment = problem.environment;
  const std::vector<Expr> rates = environment.hoist(problem.equations.rates);
  std::vector<Expr> moves(rates.size());
  for (const std::size_t s : problem.equations.moving)
    moves[s] = 1;
  return programs_from(stage_recipe,
                       {rates,
                        environment.at_step_start(step_jacobian(rates, step_length)),
                        environment.time_slopes(rates),
                        moves,
                        {environment.inside()}},
                       environment);
}

} // namespace

FactoredStep::FactoredStep(Discretisation& problem)
    : problem_(problem), moving_(problem.equations.moving), moving_index_(problem.equations.size()),
      stages_(stage_programs(problem)), row_(problem.equations.size(), problem.domain.columns(), 1) {
  const Equations& equations = problem.equations;
  // Programs that read the stage's state find each species in its own plane. Without them it is packed.
  const bool is_read = equations.reads_across_cells();
  stage_planes_ = equations.all();
  for (const std::size_t s : moving_) {
    moving_index_[s] = moving_planes_.size();
    if (!is_read) stage_planes_[s] = moving_planes_.size();
    moving_planes_.push_back(stage_planes_[s]);
  }
  stage_state_ = problem.domain.make_planes(is_read ? equations.size() : moving_.size());
  for (int axis = 0; axis < problem.domain.dimension() && !moving_.empty(); ++axis)
    lines_.emplace_back(problem.domain, problem.transport, moving_.size(), axis);
  for (int stage = 0; stage < Tableau::stages; ++stage)
    increments_[stage] =
        problem.domain.make_planes(stage == last_stage ? moving_.size() : problem.equations.size());
}

double* FactoredStep::increment(int stage, std::size_t species, int local_j) {
  if (stage != last_stage) return increments_[stage].row(species, local_j);
  const std::optional<std::size_t> m = moving_index_[species];
  return m ? increments_[stage].row(*m, local_j) : row_.row(species, 0);
}

double FactoredStep::attempt(double t, double h) {
  summaries_.assign(problem_.equations.size(), {});
  find_early_increments(t, h);
  take_stage(last_stage, t, h);
  return judge(h);
}

void FactoredStep::find_early_increments(double t, double h) {
  for (int stage = 0; stage < last_stage; ++stage)
    take_stage(stage, t, h);
}

void FactoredStep::take_stage(int stage, double t, double h) {
  problem_.environment.set_time(t + tableau.time[stage] * h, tableau.slope[stage] * h);
  begin_stage(stage, h);
  sweep_up(stage);
  sweep_down(stage);
}

void FactoredStep::begin_stage(int stage, double h) {
  Transport& transport = problem_.transport;
  Planes& values = stage == 0 ? problem_.state : stage_state_;
  problem_.means.take(values);
  transport.update();
  stages_[stage].prepare({&h, 1});
  const bool has_fluxes = stage == 0 && !transport.respond_for_matrix(values);
  if (stage == 0)
    for (LineSolver& lines : lines_)
      lines.factor(Tableau::gamma * h);
  if (!has_fluxes) transport.respond(values);
  transport.exchange_ghosts(values, stage == 0 ? moving_ : moving_planes_);
}

void FactoredStep::list_upcoming(int stage, int local_j) {
  upcoming_.clear();
  const int next = local_j + 1;
  if (next == problem_.domain.rows()) return;
  // The fluxes of the next row come first, and read the row above it too.
  if (stage > 0) upcoming_.push_back(whole_row(stage_state_, next + 1));
  upcoming_.push_back(whole_row(problem_.state, stage == 0 ? next + 1 : next));
  for (int k = 0; k <= stage; ++k)
    upcoming_.push_back(whole_row(increments_[k], next));
  stages_[stage].list_fields(next, upcoming_);
  for (const Faces& faces : problem_.transport.groups())
    for (const int axis : {0, 1})
      faces.along(axis).list_row(next + axis, upcoming_);
  for (const LineSolver& lines : lines_)
    lines.list_factors(local_j, upcoming_);
}

void FactoredStep::react(int stage, int local_j) {
  const std::size_t n = problem_.equations.size();
  for (std::size_t m = 0; m < moving_.size(); ++m)
    problem_.transport.rates(m, stage == 0 ? problem_.state : stage_state_,
                             stage == 0 ? moving_[m] : moving_planes_[m], local_j, row_.row(moving_[m], 0));
  CellProgram& program = stages_[stage];
  program.set_state(problem_.state, local_j);
  program.set_arrays([&](std::size_t index) {
    const auto earlier = static_cast<int>(index / n);
    return earlier == stage ? row_.row(index % n, 0) : increments_[earlier].row(index % n, local_j);
  });
  for (std::size_t s = 0; s < n; ++s)
    program.set_output(s, increment(stage, s, local_j));
  list_upcoming(stage, local_j);
  program.run(local_j, upcoming_);
  for (std::size_t s = 0; stage == last_stage && s < n; ++s)
    if (!moving_index_[s]) finish(s, local_j);
}

void FactoredStep::sweep_up(int stage) {
  const int rows = problem_.domain.rows();
  if (lines_.empty()) {
    for (int j = 0; j < rows; ++j)
      react(stage, j);
    return;
  }
  LineSolver& along_x = lines_[0];
  const int batch = along_x.batch_rows();
  const auto finish_batch = [&](std::size_t m, int first) {
    along_x.substitute(m, increment(stage, moving_[m], first), row_stride(stage), first);
    for (int j = first; lines_.size() == 2 && j < std::min(first + batch, rows); ++j)
      lines_[1].eliminate(m, increment(stage, moving_[m], j), row_stride(stage), j);
  };
  for (int first = 0; first < rows; first += batch) {
    for (int j = first; j < std::min(first + batch, rows); ++j)
      react(stage, j);
    for (std::size_t m = 0; m < moving_.size(); ++m) {
      along_x.eliminate(m, increment(stage, moving_[m], first), row_stride(stage), first);
      if (!along_x.is_coupled()) finish_batch(m, first);
    }
  }
  if (!along_x.is_coupled()) return;
  along_x.join();
  for (int first = 0; first < rows; first += batch)
    for (std::size_t m = 0; m < moving_.size(); ++m)
      finish_batch(m, first);
}

void FactoredStep::sweep_down(int stage) {
  if (lines_.size() == 2) lines_[1].join();
  for (int j = problem_.domain.rows() - 1; j >= 0; --j) {
    for (const std::size_t s : problem_.equations.staged) {
      const std::optional<std::size_t> m = moving_index_[s];
      if (m && lines_.size() == 2) lines_[1].substitute(*m, increment(stage, s, j), row_stride(stage), j);
      if (stage == last_stage) {
        if (m) finish(s, j);
        continue;
      }
      const std::array<const double*, last_stage> terms{increment(0, s, j), increment(1, s, j),
                                                        increment(2, s, j)};
      kernels().combine({problem_.state.row(s, j), terms.data(), tableau.a[stage + 1].data(), stage + 1},
                        stage_state_.row(stage_planes_[s], j), problem_.domain.columns());
    }
  }
}

void FactoredStep::finish(std::size_t species, int local_j) {
  std::array<const double*, Tableau::stages> terms{};
  for (int stage = 0; stage < Tableau::stages; ++stage)
    terms[stage] = increment(stage, species, local_j);
  kernels().finish(
      {problem_.state.row(species, local_j), terms.data(), tableau.weight.data(), Tableau::stages},
      tableau.error.data(), problem_.tolerance.atol(species), problem_.tolerance.rtol(),
      increment(0, species, local_j), problem_.domain.columns(), summaries_[species]);
}

double FactoredStep::judge(double h) {
  constexpr double finite_limit = 1e30;
  constexpr double halves_the_step = 6;
  const Tolerance& tolerance = problem_.tolerance;
  // One reduction takes the largest of each, so the lowest values go in with their signs turned.
  if (problem_.equations.means_of_rates > 0 && problem_.crossings.are_watched())
    problem_.means.take(increments_[0]);
  std::vector<double> largest{
      std::min(problem_.crossings.error(problem_.state, increments_[0], h), finite_limit)};
  for (const RowSummary& own : summaries_) {
    const bool is_finite = !std::isnan(own.error_sum) && std::isfinite(own.peak);
    largest[0] = std::max(largest[0], is_finite ? std::min(own.error, finite_limit) : INFINITY);
    largest.insert(largest.end(), {own.peak, -own.lowest, -own.lowest_change, own.highest_change,
                                   -own.lowest_error, own.highest_error});
  }
  problem_.domain.ranks().max(largest);
  auto next = largest.begin();
  double error = *next++;
  extremes_ = {};
  spreads_.clear();
  for (std::size_t s = 0; s < summaries_.size(); ++s) {
    extremes_.peak.push_back(*next++);
    extremes_.lowest.push_back(-*next++);
    spreads_.push_back({.change = {-*next++, *next++}, .error = {-*next++, *next++}});
    error = std::max(error, std::min(tolerance.faint_error(s, spreads_[s]), finite_limit));
    if (tolerance.is_negative(s, extremes_.lowest[s])) error = std::max(error, halves_the_step);
  }
  return error;
}

void FactoredStep::accept() {
  std::swap(problem_.state, increments_[0]);
  problem_.tolerance.follow(extremes_);
}

} // namespace epifront
