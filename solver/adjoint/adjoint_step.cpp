#include "solver/adjoint/adjoint_step.hpp"

#include "solver/adjoint/flux_pullback.hpp"
#include "solver/cells/recipes.hpp"
#include "solver/methods/reaction_block.hpp"

#include <numeric>

namespace epifront {
namespace {

// The program's arrays and outputs come in blocks, with a place for each species.
enum InputBlock : std::uint8_t { stage_state_block, rest_of_right_side_block, weight_block };
enum OutputBlock : std::uint8_t { by_stage_state_block, by_right_side_block, by_state_block, by_means_block };

std::vector<Expr> array_block(InputBlock block, std::size_t size) {
  std::vector<Expr> arrays;
  arrays.reserve(size);
  for (std::size_t s = 0; s < size; ++s)
    arrays.emplace_back(Symbol::array(block * size + s));
  return arrays;
}

/// The slopes of weight x (I/tau - J)^-1 r, for any stage.
ExprLists adjoint_stage_recipe(const ExprLists& ingredients) {
  const std::vector<Expr>& rates = ingredients[0];
  const std::vector<Expr>& jacobian = ingredients[1];
  const std::vector<Expr>& time_slopes = ingredients[2];
  const std::vector<Expr>& means = ingredients[3];
  const Expr& inside = ingredients[4].front();
  const std::size_t n = rates.size();
  std::vector<Expr> right_side = Rewriter(Symbol::Kind::species, array_block(stage_state_block, n))(rates);
  const std::vector<Expr> rest = array_block(rest_of_right_side_block, n);
  for (std::size_t s = 0; s < n; ++s)
    right_side[s] = right_side[s] + time_slopes[s] + rest[s];
  const ReactionBlock block(jacobian, std::vector(n, 1 / (Tableau::gamma * Expr(Symbol::scalar(0)))));

  std::vector<Symbol> variables = Symbol::range(Symbol::Kind::array, weight_block * n);
  std::ranges::copy(Symbol::range(Symbol::Kind::species, n), std::back_inserter(variables));
  std::ranges::transform(means, std::back_inserter(variables), &Expr::symbol);
  std::vector<Expr> slopes = cotangents(block.solve(right_side), array_block(weight_block, n), variables);
  for (Expr& slope : slopes)
    slope = select(inside, slope, 0);
  return {slopes};
}

/// With the means of the rates, and then the same at the start of the step.
CellProgram adjoint_stage_program(Discretisation& problem) {
  Environment& environment = problem.environment;
  const std::vector<Expr> rates = environment.hoist(problem.equations.rates);
  const std::vector<Symbol> symbols = Symbol::range(Symbol::Kind::mean, problem.equations.means_of_rates);
  std::vector<Expr> means(symbols.begin(), symbols.end());
  std::ranges::copy(environment.at_step_start(means), std::back_inserter(means));
  const ExprLists ingredients{rates,
                              environment.at_step_start(step_jacobian(rates, Symbol::scalar(0))),
                              environment.time_slopes(rates),
                              means,
                              {environment.inside()}};
  return std::move(programs_from(adjoint_stage_recipe, ingredients, environment).front());
}

void add_scaled(const double* start, std::initializer_list<const double*> terms,
                std::initializer_list<double> weights, double* result, int cells) {
  kernels().combine({start, terms.begin(), weights.begin(), static_cast<int>(terms.size())}, result, cells);
}

} // namespace

AdjointStep::AdjointStep(Discretisation& problem, FactoredStep& forward)
    : problem_(problem), forward_(forward), size_(problem.equations.size()), is_staged_(size_),
      moving_index_(size_), program_(adjoint_stage_program(problem)),
      means_(problem.environment, problem.equations),
      inputs_((weight_block + 1) * size_, problem.domain.columns(), 1),
      outputs_(by_means_block * size_ + 2 * problem.equations.means_of_rates, problem.domain.columns(), 1),
      zeros_(1, problem.domain.columns(), 1) {
  const Domain& domain = problem.domain;
  const Equations& equations = problem.equations;
  for (const std::size_t s : equations.staged)
    is_staged_[s] = true;
  for (std::size_t m = 0; m < equations.moving.size(); ++m)
    moving_index_[equations.moving[m]] = m;
  for (int axis = 0; axis < domain.dimension() && !equations.moving.empty(); ++axis)
    lines_.emplace_back(domain, problem.transport, equations.moving.size(), axis, Orientation::transposed);
  for (Planes& planes : by_increments_)
    planes = domain.make_planes(size_);
  stage_state_ = domain.make_planes(size_);
  by_stage_state_ = domain.make_planes(size_);
}

void AdjointStep::undo(double t, double h, Planes& slopes) {
  prepare(t, h, slopes);
  for (int stage = Tableau::last_stage; stage >= 0; --stage) {
    problem_.environment.set_time(t + tableau.time[stage] * h, tableau.slope[stage] * h);
    undo_stage(stage, h, slopes);
  }
}

void AdjointStep::prepare(double t, double h, const Planes& slopes) {
  if (!lines_.empty()) {
    problem_.environment.set_time(t);
    problem_.transport.update();
    problem_.transport.respond_for_matrix(problem_.state);
    for (LineSolver& lines : lines_)
      lines.factor(Tableau::gamma * h);
  }
  forward_.find_early_increments(t, h);
  for (int j = 0; j < slopes.rows(); ++j)
    for (const std::size_t s : problem_.equations.moving)
      add_scaled(zeros_.row(0, 0), {slopes.row(s, j)}, {tableau.weight[Tableau::last_stage]},
                 by_increments_[Tableau::last_stage].row(s, j), slopes.columns());
  by_means_[1].assign(problem_.equations.means_of_rates, 0);
}

void AdjointStep::combine_increments(int stage, const Tableau::Row& weights, const double* start,
                                     std::size_t species, int local_j, double* result) const {
  std::array<const double*, Tableau::stages> terms{};
  for (int earlier = 0; earlier < stage; ++earlier)
    terms[earlier] = forward_.early_increment(earlier).row(species, local_j);
  kernels().combine({start, terms.data(), weights.data(), stage}, result, problem_.domain.columns());
}

Planes& AdjointStep::take_stage_state(int stage) {
  for (int j = 0; stage > 0 && j < stage_state_.rows(); ++j)
    for (const std::size_t s : problem_.equations.staged)
      combine_increments(stage, tableau.a[stage], problem_.state.row(s, j), s, j, stage_state_.row(s, j));
  Planes& values = stage == 0 ? problem_.state : stage_state_;
  problem_.take(values);
  return values;
}

void AdjointStep::undo_stage(int stage, double h, Planes& slopes) {
  const Planes& values = take_stage_state(stage);
  for (std::size_t axis = lines_.size(); axis-- > 0;)
    lines_[axis].solve(by_increments_[stage], problem_.equations.moving);
  by_means_[0].assign(by_means_[1].size(), 0);
  program_.prepare({&h, 1});
  for (int j = 0; j < slopes.rows(); ++j) {
    gather_inputs(stage, h, j, values, slopes);
    run_program(stage, j, slopes);
    pass_on(stage, h, j, slopes);
  }
  pull_back_movement(problem_, values, by_increments_[stage], by_stage_state_);
  if (stage == 0) std::ranges::transform(by_means_[0], by_means_[1], by_means_[0].begin(), std::plus());
  means_.add(values, by_means_[0], by_stage_state_);
  for (int j = 0; j < slopes.rows(); ++j) {
    for (const std::size_t s : problem_.equations.staged) {
      const double* by_staged = by_stage_state_.row(s, j);
      add_scaled(slopes.row(s, j), {by_staged}, {1}, slopes.row(s, j), slopes.columns());
      for (int earlier = 0; earlier < stage; ++earlier)
        if (double* row = by_increments_[earlier].row(s, j); tableau.a[stage][earlier] != 0)
          add_scaled(row, {by_staged}, {tableau.a[stage][earlier]}, row, slopes.columns());
    }
  }
}

void AdjointStep::gather_inputs(int stage, double h, int local_j, const Planes& stage_state,
                                const Planes& slopes) {
  Tableau::Row of_increments = tableau.c[stage];
  for (double& weight : of_increments)
    weight /= h;
  for (std::size_t s = 0; s < size_; ++s) {
    const std::optional<std::size_t> m = moving_index_[s];
    double* rest = inputs_.row(rest_of_right_side_block * size_ + s, 0);
    if (m) problem_.transport.rates(*m, stage_state, s, local_j, rest);
    combine_increments(stage, of_increments, m ? rest : zeros_.row(0, 0), s, local_j, rest);
    if (stage > 0 && !is_staged_[s])
      combine_increments(stage, tableau.a[stage], problem_.state.row(s, local_j), s, local_j,
                         inputs_.row(stage_state_block * size_ + s, 0));
    if (stage == Tableau::last_stage && !m)
      add_scaled(zeros_.row(0, 0), {slopes.row(s, local_j)}, {tableau.weight[stage]},
                 inputs_.row(weight_block * size_ + s, 0), slopes.columns());
  }
}

void AdjointStep::list_upcoming(int stage, int local_j, const Planes& slopes) {
  upcoming_.clear();
  const int next = local_j + 1;
  if (next == slopes.rows()) return;
  upcoming_.insert(upcoming_.end(), {whole_row(problem_.state, next), whole_row(slopes, next)});
  for (int earlier = 0; earlier < stage; ++earlier)
    upcoming_.push_back(whole_row(forward_.early_increment(earlier), next));
  for (int other = 0; other <= std::min(stage, Tableau::last_stage - 1); ++other)
    upcoming_.push_back(whole_row(by_increments_[other], next));
}

void AdjointStep::run_program(int stage, int local_j, const Planes& slopes) {
  for (std::size_t k = 0; k < outputs_.count(); ++k)
    program_.set_output(k, k < size_ && is_staged_[k] ? by_stage_state_.row(k, local_j) : outputs_.row(k, 0));
  program_.set_state(problem_.state, local_j);
  program_.set_arrays([&](std::size_t k) -> const double* {
    const std::size_t s = k % size_;
    if (k / size_ == stage_state_block && stage == 0) return problem_.state.row(s, local_j);
    if (k / size_ == stage_state_block && is_staged_[s]) return stage_state_.row(s, local_j);
    if (k / size_ == weight_block && (stage != Tableau::last_stage || moving_index_[s]))
      return by_increments_[stage].row(s, local_j);
    return inputs_.row(k, 0);
  });
  list_upcoming(stage, local_j, slopes);
  program_.run(local_j, upcoming_);
  std::size_t next = by_means_block * size_;
  for (std::vector<double>& sums : by_means_) {
    for (double& sum : sums) {
      const std::span<const double> row = outputs_.cells(next++, 0);
      sum += std::reduce(row.begin(), row.end());
    }
  }
}

/// From the slopes by Y and by r, to those by u and by the earlier k. That by a staged species' Y waits until
/// the movement has added to it.
void AdjointStep::pass_on(int stage, double h, int local_j, Planes& slopes) {
  const int columns = slopes.columns();
  for (std::size_t s = 0; s < size_; ++s) {
    const auto output = [&](OutputBlock block) { return outputs_.row(block * size_ + s, 0); };
    const double* by_stage_state = is_staged_[s] ? zeros_.row(0, 0) : output(by_stage_state_block);
    double* by_state = slopes.row(s, local_j);
    for (int earlier = 0; earlier < stage; ++earlier) {
      double* row = by_increments_[earlier].row(s, local_j);
      const bool is_first = stage == Tableau::last_stage;
      add_scaled(
          is_first ? zeros_.row(0, 0) : row, {by_stage_state, output(by_right_side_block), by_state},
          {tableau.a[stage][earlier], tableau.c[stage][earlier] / h, is_first ? tableau.weight[earlier] : 0},
          row, columns);
    }
    add_scaled(by_state, {by_stage_state, output(by_state_block)}, {1, 1}, by_state, columns);
    if (moving_index_[s])
      std::copy_n(output(by_right_side_block), columns, by_increments_[stage].row(s, local_j));
  }
}

} // namespace epifront
