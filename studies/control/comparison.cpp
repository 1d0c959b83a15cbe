#include "studies/control/comparison.hpp"

#include "studies/control/effects.hpp"
#include "text/spelling.hpp"

#include <fmt/format.h>

namespace epifront {
namespace {

/// Each comes after all its own subsets, and the last has every control with an effect.
std::vector<std::vector<bool>> subsets_of(const std::vector<bool>& has_effect, Strategies strategies) {
  if (strategies == Strategies::all_controls) return {has_effect};
  std::vector<std::vector<bool>> subsets{std::vector<bool>(has_effect.size())};
  for (std::size_t k = 0; k < has_effect.size(); ++k) {
    for (std::size_t earlier = 0, count = subsets.size(); has_effect[k] && earlier < count; ++earlier) {
      subsets.push_back(subsets[earlier]);
      subsets.back()[k] = true;
    }
  }
  return {subsets.begin() + 1, subsets.end()};
}

class Comparer {
public:
  Comparer(Workbench& bench, SearchStore& store)
      : bench_(bench), store_(store), assessor_(bench),
        reporter_(bench.audience, {.task = Progress::Task::control}) {}

  Comparison run(Strategies strategies) && {
    const std::vector<std::vector<bool>> subsets = subsets_of(controls_with_an_effect(bench_), strategies);
    searches_ = subsets.size();
    std::optional<Optimum> last;
    for (const std::vector<bool>& is_used : subsets)
      last = optimise(is_used, is_used == subsets.back());
    Comparison result{std::move(last.value()),
                      assess_without(),
                      {.name = bench_.problem.name, .model = bench_.problem.model.name}};
    add_figures(result);
    if (strategies == Strategies::every_subset) result.findings.strategies = compared(result.without);
    result.findings.warnings = bench_.warnings;
    return result;
  }

private:
  /// Nobody knows how many gradients a search will take, so its share only nears the whole.
  void tell(std::int64_t gradients_before) const {
    const auto usual = static_cast<double>(2 * bench_.effort.evaluations_a_round);
    const double own = 1 - usual / (usual + static_cast<double>(log_.gradients - gradients_before));
    reporter_.report({.task = Progress::Task::control,
                      .share = (static_cast<double>(rows_.size()) + own) / static_cast<double>(searches_),
                      .done = log_.gradients});
  }

  std::optional<Optimum> optimise(const std::vector<bool>& is_used, bool is_last) {
    StrategySearch search(bench_, store_, log_, is_used, [this, before = log_.gradients] { tell(before); });
    Strategy row;
    for (std::size_t k = 0; k < is_used.size(); ++k)
      if (is_used[k]) row.controls.push_back(bench_.settings.controls[k].name);
    if (const std::optional<double> least = search.unavoidable_spending()) {
      if (is_last)
        throw InputError(
            bench_.settings.budget.value().where,
            fmt::format(
                "this budget cannot be met: the least spending found within the controls' ranges is {:.6g}",
                *least));
      rows_.push_back(row);
      return std::nullopt;
    }
    std::vector<Plan> rivals;
    for (const auto& [other, plan] : found_)
      if (std::ranges::equal(other, is_used, std::less_equal())) rivals.push_back(plan);
    Optimum optimum = search.find(assessor_, rivals);
    found_.emplace_back(is_used, optimum.state.plan);
    warn_of_doubts(optimum, is_last ? "" : "with " + joined(row.controls, " and ") + " alone, ");
    rows_.push_back(with_figures(row, optimum.figures));
    return optimum;
  }

  [[nodiscard]] Strategy with_figures(Strategy row, const Assessment& figures) const {
    row.objective = figures.objective;
    row.burden = figures.burden;
    if (bench_.settings.budget) row.spent = figures.spending;
    return row;
  }

  void warn_of_doubts(const Optimum& optimum, const std::string& opening) {
    constexpr double notable_error = 0.02;
    const SearchState& state = optimum.state;
    const auto warn = [&](const std::string& cause) { bench_.warn(bench_.settings.where, opening + cause); };
    if (optimum.gradient_error > bench_.effort.stationary_enough())
      warn("the objective does not change as its gradient says, so this plan may be far from the best. A "
           "jump in the model or the costs, "
           "such as I > 0.1, does that; smooth it with tanh, or make it an event with 'when'");
    else if (state.met_failures && !(state.stationarity <= bench_.effort.stationary_enough()))
      warn("the search ended beside plans that cannot be run. Keep a limit on the state by a budget or a "
           "cost instead, and check that the objective is bounded. There, " +
           bench_.last_failure.value().cause);
    else if (!state.is_done)
      warn("the search ended before it settled; --resume goes on with it, and another 'start' may do better");
    else if (state.stationarity > bench_.effort.stationary_enough())
      warn("the search ended before the gradient vanished. At a kink, as of abs, min or max, that may be "
           "right; otherwise lower control.tolerance and solver.rtol");
    if (state.knot_gain > notable_knot_gain)
      warn(fmt::format("the last halving of the knots still gained {:.2g}% of the objective, and there is no "
                       "room for more; set 'every' to look further",
                       100 * state.knot_gain));
    if (const double error = std::abs(optimum.searched_objective - optimum.figures.objective) / state.stake;
        error > notable_error)
      warn(fmt::format("the search's runs were off by {:.2g}% in the objective, so a lower solver.rtol may "
                       "find a better plan",
                       100 * error));
  }

  Assessment assess_without() {
    const Plan plan = bench_.even_plan(bench_.levels(&Reach::without));
    Assessment figures;
    if (!bench_.attempt(
            [&] { figures = assessor_.is_singular(plan) ? Assessment() : assessor_.assess(plan); }))
      bench_.warn(bench_.settings.where,
                  "with each control at its lowest, " + bench_.last_failure.value().cause);
    else if (std::isnan(figures.objective))
      bench_.warn(bench_.settings.where, "with each control at its lowest, the objective is not finite");
    return figures;
  }

  /// The cost is what the objective has beside the burden. Where that is nothing, it is the spending.
  [[nodiscard]] std::vector<Strategy> compared(const Assessment& without) const {
    constexpr double round_off = 1e-9;
    constexpr double accuracies_of_a_tie = 10;
    std::vector<Strategy> rows{with_figures({}, without)};
    rows.insert(rows.end(), rows_.begin(), rows_.end());
    const bool has_costs = std::ranges::any_of(rows, [](const Strategy& each) {
      return std::abs(each.objective - each.burden) > round_off * std::abs(each.objective);
    });
    const auto cost_of = [&](const Strategy& each) {
      return has_costs || !bench_.settings.budget ? each.objective - each.burden : each.spent;
    };
    const double cost_without = cost_of(rows.front());
    for (Strategy& each : rows) {
      each.averted = without.burden - each.burden;
      each.cost = cost_of(each) - cost_without;
    }
    compare_strategies(rows, accuracies_of_a_tie * bench_.effort.final_accuracy);
    return rows;
  }

  void add_figures(Comparison& result) const {
    const auto& [state, figures, gradient_error, searched, price] = result.best;
    ControlFindings& findings = result.findings;
    findings.objective = figures.objective;
    findings.objective_without = result.without.objective;
    findings.burden = figures.burden;
    findings.burden_without = result.without.burden;
    if (const auto& budget = bench_.settings.budget)
      findings.budget = {budget->at_most, figures.spending, price};
    const Plan& plan = state.plan;
    const Vector shares = plan.shares();
    for (std::size_t k = 0; k < plan.controls().size(); ++k) {
      const Control& control = plan.controls()[k];
      const auto values = plan.part_of(plan.values, k);
      const auto counts = plan.part_of(shares, k).array() > 0;
      findings.controls.push_back({.name = control.name,
                                   .varies = control.variation(),
                                   .range = {control.lowest, control.highest},
                                   .mean = values.dot(plan.part_of(shares, k)),
                                   .lowest = counts.select(values, INFINITY).minCoeff(),
                                   .highest = counts.select(values, -INFINITY).maxCoeff()});
    }
    findings.has_converged = state.is_done && state.stationarity <= bench_.effort.stationary_enough() &&
                             !(gradient_error > bench_.effort.stationary_enough());
    findings.stationarity = state.stationarity;
    findings.gradient_error = gradient_error;
    findings.time_error = figures.time_error;
    findings.knot_gain = state.knot_gain;
    findings.knots = plan.knots().size();
    findings.cells_a_patch = plan.patches().cells_a_side();
    findings.gradients = log_.gradients;
    findings.seconds = stopwatch_.seconds();
    findings.seconds_a_gradient = log_.gradient_seconds / static_cast<double>(log_.gradients);
    findings.seconds_a_run = log_.run_seconds / static_cast<double>(log_.runs);
  }

  Workbench& bench_;
  SearchStore& store_;
  Assessor assessor_;
  TaskReporter reporter_;
  SearchLog log_;
  Stopwatch stopwatch_;
  std::size_t searches_ = 1;
  std::vector<Strategy> rows_;
  std::vector<std::pair<std::vector<bool>, Plan>> found_;
};

} // namespace

Comparison compare(Workbench& bench, SearchStore& store, Strategies strategies) {
  return Comparer(bench, store).run(strategies);
}

} // namespace epifront
