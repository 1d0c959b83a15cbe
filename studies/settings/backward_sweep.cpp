#include "studies/settings/backward_sweep.hpp"

#include <numbers>
#include <numeric>

namespace epifront {
namespace {

/// The diagonal of the two-stage method that is L-stable, and also the weight of its second stage.
constexpr double stage_share = 1 - std::numbers::sqrt2 / 2;

CellValues mixed(const CellValues& from, const CellValues& to, double share) {
  CellValues values(from.size());
  std::ranges::transform(from, to, values.begin(), [&](double a, double b) { return a + share * (b - a); });
  return values;
}

void multiply(CellValues& values, double factor) {
  for (double& value : values)
    value *= factor;
}

struct Stages {
  CellValues first;
  CellValues last;

  [[nodiscard]] CellValues middle() const { return mixed(first, last, stage_share); }
};

/// The system is factored for `stage_step`. `add_forcing` adds that of a stage, by its number.
Stages stages_from(const CellValues& start, CellSystem& system, double stage_step,
                   const std::function<void(int, CellValues&)>& add_forcing) {
  const auto solve = [&](int stage, CellValues known) {
    multiply(known, 1 / stage_step);
    if (add_forcing) add_forcing(stage, known);
    return system.solve(std::move(known), Orientation::transposed);
  };
  Stages stages;
  stages.first = solve(0, start);
  stages.last = solve(1, mixed(start, stages.first, (1 - stage_share) / stage_share));
  return stages;
}

/// Each species after all the events of a time, in terms of the state before them.
std::vector<Expr> after_events_at(const Case& problem, double t) {
  constexpr double same_time = 1e-9;
  const double period = problem.end.value_or(problem.start) - problem.start;
  const std::vector<Symbol> symbols = Symbol::range(Symbol::Kind::species, problem.model.species.size());
  std::vector<Expr> state(symbols.begin(), symbols.end());
  for (const auto& [time, index] : problem.schedule) {
    if (std::abs(time - t) > same_time * period) continue;
    const Event& event = problem.events[index];
    Rewriter so_far(Symbol::Kind::species, state);
    for (const Event::Change& change : event.changes)
      if (change.target.kind == Symbol::Kind::species)
        state[change.target.index] = so_far(select(event.region.expr, change.value.expr, change.target));
  }
  return state;
}

} // namespace

BackwardSweep::BackwardSweep(LinearRun& run, const SmallInfection& infection, const std::vector<double>& ends,
                             std::function<void()> after_each)
    : run_(run), after_each_(std::move(after_each)), infection_(infection),
      infection_system_(run, infection.species, Factors::incomplete),
      healthy_system_(run, infection.healthy, Factors::incomplete),
      rate_slopes_(slopes_of(run.problem().model.rates())) {
  const auto keep = [&](double step) {
    Moment& moment =
        moments_.emplace_back(Moment{run.simulation().time(), step, run.healthy(), run.infection()});
    scale_to_one(run.venue().ranks(), moment.infection);
  };
  double from = run.problem().start;
  auto end = ends.begin();
  run.go_through_period([&] {
    const double t = run.simulation().time();
    if (end == ends.end()) return;
    if (t >= std::midpoint(from, *end)) {
      keep(*end - from);
      from = *end++;
    }
    if (run.simulation().is_event_due()) keep(0);
  });
}

BackwardSweep::Slopes BackwardSweep::slopes_of(const std::vector<Expr>& of_each_species) const {
  const auto block = [&](const Indices& rows, const Indices& columns) {
    std::vector<Expr> slopes;
    for (const std::size_t row : rows)
      for (const std::size_t column : columns)
        slopes.push_back(derivatives({&of_each_species[row], 1}, Symbol::species(column))[0]);
    return finite_slopes(slopes);
  };
  return {.infection = block(infection_.species, infection_.species),
          .healthy = block(infection_.healthy, infection_.healthy),
          .infection_by_healthy = block(infection_.species, infection_.healthy)};
}

void BackwardSweep::add_coupling(const CellValues& slopes, const CellValues& w, CellValues& sums) const {
  const std::size_t rows = infection_.species.size();
  const std::size_t columns = infection_.healthy.size();
  for (std::size_t entry = 0; entry < w.size(); ++entry)
    for (std::size_t column = 0; column < columns; ++column)
      sums[entry / rows * columns + column] += slopes[entry * columns + column] * w[entry];
}

double BackwardSweep::unit_for(const CellValues& w, const Moment& moment) const {
  const double product = inner_product(run_.venue().ranks(), w, moment.infection);
  if (!(product > 0) || std::isinf(product)) throw NoAnswer("the infection's adjoint is lost in a trough");
  return 1 / product;
}

Worth BackwardSweep::step_back(const Moment& moment, Parts parts, Worth& worth) {
  const double stage_step = stage_share * moment.step;
  const auto advance = [&](CellValues& values, CellSystem& system, const std::vector<Expr>& slopes,
                           const std::function<void(int, CellValues&)>& add_forcing) {
    if (slopes.empty()) return Stages();
    system.factor_step(run_.evaluate(slopes), stage_step);
    Stages stages = stages_from(values, system, stage_step, add_forcing);
    values = stages.last;
    return stages;
  };
  Stages w;
  if (parts != Parts::healthy) w = advance(worth.infection, infection_system_, rate_slopes_.infection, {});
  if (parts == Parts::infection) return {};
  CellValues coupling;
  if (parts == Parts::both) {
    const double unit = unit_for(w.middle(), moment);
    for (CellValues* values : {&w.first, &w.last, &worth.infection})
      multiply(*values, unit);
    coupling = run_.evaluate(rate_slopes_.infection_by_healthy);
  }
  const Stages m =
      advance(worth.healthy, healthy_system_, rate_slopes_.healthy, [&](int stage, CellValues& sums) {
        add_coupling(coupling, stage == 0 ? w.first : w.last, sums);
      });
  return {.infection = w.middle(), .healthy = m.middle()};
}

void BackwardSweep::undo_events(const Moment& moment, Parts parts, Worth& worth) {
  const Slopes slopes = slopes_of(after_events_at(run_.problem(), moment.t));
  const auto before = [&](const CellValues& after, const std::vector<Expr>& block, const Indices& species) {
    return block_product(run_.evaluate(block), after, species.size(), Orientation::transposed);
  };
  CellValues w = worth.infection;
  if (parts != Parts::healthy) worth.infection = before(w, slopes.infection, infection_.species);
  if (parts != Parts::infection) worth.healthy = before(worth.healthy, slopes.healthy, infection_.healthy);
  if (parts != Parts::both) return;
  multiply(w, unit_for(worth.infection, moment));
  add_coupling(run_.evaluate(slopes.infection_by_healthy), w, worth.healthy);
}

Worth BackwardSweep::operator()(Worth worth, Parts parts, const Look& look) {
  for (auto moment = moments_.rbegin(); moment != moments_.rend(); ++moment) {
    run_.venue().heed_interruption();
    run_.set_healthy(moment->healthy);
    run_.set_infection(moment->infection);
    run_.simulation().rewind(moment->t);
    if (moment->step == 0) {
      undo_events(*moment, parts, worth);
      continue;
    }
    const Worth middle = step_back(*moment, parts, worth);
    if (look) look(moment->step, middle);
  }
  after_each_();
  return worth;
}

} // namespace epifront
