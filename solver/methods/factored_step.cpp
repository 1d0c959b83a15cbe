#include "solver/methods/factored_step.hpp"

#include "solver/methods/stage_programs.hpp"

namespace epifront {
namespace {

constexpr int last_stage = Tableau::last_stage;
/// The backward sweep gets this far ahead at a rank's edges, to give their messages time to arrive.
constexpr int rows_that_hide_a_message = 16;

/// A forward sweep cannot start before the backward one has ended if it reads more of the stage's state than
/// the rows nearby, or ghost cells at the ends of each row. Nor can an odd ring of ranks all run opposite
/// ways.
bool can_join_sweeps(const Discretisation& problem) {
  const Domain& domain = problem.domain;
  const bool is_odd_ring = domain.grid().axes[1].periodic && domain.ranks_along(1).size() % 2 == 1;
  return domain.dimension() == 2 && !problem.equations.moving.empty() &&
         !problem.equations.reads_across_cells() && !domain.extent(0).has_before &&
         !domain.extent(0).has_after && !is_odd_ring;
}

} // namespace

FactoredStep::FactoredStep(Discretisation& problem)
    : problem_(problem), moving_(problem.equations.moving), joins_sweeps_(can_join_sweeps(problem)),
      moving_index_(problem.equations.size()), stages_(stage_programs(problem)),
      row_(problem.equations.size(), problem.domain.columns(), 1) {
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
  if (problem.domain.dimension() > 0 && !moving_.empty())
    lines_.emplace_back(problem.domain, problem.transport, moving_.size(), 0);
  for (int stage = 0; stage < (joins_sweeps_ ? 2 : 1); ++stage)
    if (problem.domain.dimension() == 2 && !moving_.empty())
      lines_.emplace_back(problem.domain, problem.transport, moving_.size(), order_of(stage));
  for (int stage = 0; stage < Tableau::stages; ++stage) {
    increments_[stage] = problem.domain.make_planes(stage == last_stage ? moving_.size() : equations.size());
    forecasts_.push_back(forecast_of(stage));
  }
}

RowOrder FactoredStep::order_of(int stage) const {
  const Domain& domain = problem_.domain;
  return {.rows = domain.rows(),
          .is_rising = !joins_sweeps_ || (stage + domain.ranks_along(1).rank()) % 2 == 0};
}

LineSolver* FactoredStep::lines_along_y(int stage) {
  return lines_.size() > 1 ? &lines_[1 + stage % (lines_.size() - 1)] : nullptr;
}

RowForecast FactoredStep::forecast_of(int stage) const {
  const std::vector<std::size_t> all = problem_.equations.all();
  std::vector<std::size_t> still;
  std::ranges::set_difference(all, moving_, std::back_inserter(still));
  const int reach = problem_.transport.ghosts_read();
  RowForecast forecast(order_of(stage));
  const auto expect_read = [&](const Planes& planes) {
    forecast.expect(planes, moving_, joins_sweeps_ || stage == 0 ? reach : 0);
    forecast.expect(planes, still, 0);
  };
  expect_read(problem_.state);
  for (int earlier = 0; earlier < stage; ++earlier)
    expect_read(increments_[earlier]);
  if (stage > 0) forecast.expect(stage_state_, moving_planes_, reach);
  forecast.expect(increments_[stage], std::span(all).first(increments_[stage].count()), 0);
  return forecast;
}

double* FactoredStep::increment(int stage, std::size_t species, int local_j) {
  if (stage != last_stage) return increments_[stage].row(species, local_j);
  const std::optional<std::size_t> m = moving_index_[species];
  return m ? increments_[stage].row(*m, local_j) : row_.row(species, 0);
}

double FactoredStep::attempt(double t, double h) {
  summaries_.assign(problem_.equations.size(), {});
  for (int stage = 0; stage < Tableau::stages; ++stage)
    take_stage(stage, t, h);
  sweep_back(last_stage);
  return judge(h);
}

void FactoredStep::find_early_increments(double t, double h) {
  for (int stage = 0; stage < last_stage; ++stage)
    take_stage(stage, t, h);
  sweep_back(last_stage - 1);
}

void FactoredStep::take_stage(int stage, double t, double h) {
  GhostExchange ghosts(problem_.domain,
                       {.planes = stage == 0 ? problem_.state : stage_state_,
                        .which = stage == 0 ? moving_ : moving_planes_,
                        .width = problem_.transport.ghosts_read()},
                       GhostExchange::Life::lasting);
  rows_formed_ = 0;
  if (stage == 0) ghosts.clear_outside();
  if (stage == 0 || !joins_sweeps_) form_state(stage, problem_.domain.rows(), ghosts);
  problem_.environment.set_time(t + tableau.time[stage] * h, tableau.slope[stage] * h);
  begin_stage(stage, h);
  sweep_forward(stage, ghosts);
  if (LineSolver* along_y = lines_along_y(stage)) along_y->join();
}

void FactoredStep::begin_stage(int stage, double h) {
  Transport& transport = problem_.transport;
  const Planes& values = stage == 0 ? problem_.state : stage_state_;
  problem_.means.take(values);
  transport.update();
  stages_[stage].prepare({&h, 1});
  const bool has_fluxes = stage == 0 && !transport.respond_for_matrix(values);
  if (stage == 0)
    for (LineSolver& lines : lines_)
      lines.factor(Tableau::gamma * h);
  if (!has_fluxes) transport.respond(values);
}

void FactoredStep::form_state(int stage, int rows, GhostExchange& ghosts) {
  const int all_rows = problem_.domain.rows();
  if (stage == 0) rows_formed_ = all_rows;
  while (rows_formed_ < std::min(rows, all_rows)) {
    const RowOrder order = order_of(stage - 1).reversed();
    complete_row(stage - 1, order[rows_formed_++]);
    if (rows_formed_ == ghost_width) ghosts.send(order.first_side());
  }
  if (rows_formed_ == all_rows) ghosts.send_all();
}

void FactoredStep::supply_neighbours(int stage, int place, GhostExchange& ghosts) {
  const RowOrder order = order_of(stage);
  const int reach = problem_.transport.ghosts_read();
  const bool is_near_edge = place == 0 || place + rows_that_hide_a_message >= order.rows;
  const bool has_messages = problem_.domain.ranks().size() > 1;
  form_state(stage, place + (is_near_edge && has_messages ? rows_that_hide_a_message : 1 + reach), ghosts);
  if (place == 0)
    for (const int side : {0, 1, order.first_side()})
      ghosts.receive(side);
  if (place + reach >= order.rows) ghosts.receive(order.last_side());
}

void FactoredStep::list_upcoming(int stage, int local_j) {
  const RowOrder order = order_of(stage);
  upcoming_.clear();
  if (order[local_j] + 1 == order.rows) return;
  const int next = local_j + order.step();
  forecasts_[stage].list(order[next], upcoming_);
  stages_[stage].list_fields(next, upcoming_);
  for (const Faces& faces : problem_.transport.groups()) {
    faces.along(0).list_row(next, order, upcoming_);
    faces.along(1).list_row(order.is_rising ? next + 1 : next, order, upcoming_);
  }
  if (lines_.empty()) return;
  lines_[0].list_factors(local_j, upcoming_);
  lines_along_y(stage)->list_factors(local_j, upcoming_);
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

void FactoredStep::sweep_forward(int stage, GhostExchange& ghosts) {
  const RowOrder order = order_of(stage);
  const int batch = lines_.empty() ? 1 : lines_[0].batch_rows();
  for (int place = 0; place < order.rows; ++place) {
    const int j = order[place];
    supply_neighbours(stage, place, ghosts);
    react(stage, j);
    const int first_j = j / batch * batch;
    const bool ends_batch = j == (order.is_rising ? std::min(first_j + batch, order.rows) - 1 : first_j);
    for (std::size_t m = 0; ends_batch && !lines_.empty() && m < moving_.size(); ++m) {
      lines_[0].eliminate(m, increment(stage, moving_[m], first_j), row_stride(stage), first_j);
      if (!lines_[0].is_coupled()) finish_batch(stage, m, first_j);
    }
  }
  if (lines_.empty() || !lines_[0].is_coupled()) return;
  lines_[0].join();
  for (int first_j = 0; first_j < order.rows; first_j += batch)
    for (std::size_t m = 0; m < moving_.size(); ++m)
      finish_batch(stage, m, first_j);
}

void FactoredStep::finish_batch(int stage, std::size_t m, int first_j) {
  lines_[0].substitute(m, increment(stage, moving_[m], first_j), row_stride(stage), first_j);
  LineSolver* along_y = lines_along_y(stage);
  const RowOrder order{.rows = std::min(lines_[0].batch_rows(), problem_.domain.rows() - first_j),
                       .is_rising = order_of(stage).is_rising};
  for (int place = 0; along_y != nullptr && place < order.rows; ++place) {
    const int j = first_j + order[place];
    along_y->eliminate(m, increment(stage, moving_[m], j), row_stride(stage), j);
  }
}

void FactoredStep::sweep_back(int stage) {
  const RowOrder order = order_of(stage).reversed();
  for (int place = 0; place < order.rows; ++place)
    complete_row(stage, order[place]);
}

void FactoredStep::complete_row(int stage, int local_j) {
  const int columns = problem_.domain.columns();
  LineSolver* along_y = lines_along_y(stage);
  for (const std::size_t s : problem_.equations.staged) {
    const std::optional<std::size_t> m = moving_index_[s];
    if (m && along_y != nullptr)
      along_y->substitute(*m, increment(stage, s, local_j), row_stride(stage), local_j);
    if (stage == last_stage) {
      if (m) finish(s, local_j);
      continue;
    }
    const std::array<const double*, last_stage> terms{increment(0, s, local_j), increment(1, s, local_j),
                                                      increment(2, s, local_j)};
    double* row = stage_state_.row(stage_planes_[s], local_j);
    kernels().combine({problem_.state.row(s, local_j), terms.data(), tableau.a[stage + 1].data(), stage + 1},
                      row, columns);
    std::fill_n(row + columns, ghost_width, 0); // The last register may have run into these ghosts.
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
