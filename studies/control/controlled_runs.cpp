#include "studies/control/controlled_runs.hpp"

#include "postprocess/frame.hpp"
#include "solver/adjoint/backward_run.hpp"
#include "solver/cells/events.hpp"

namespace epifront {
namespace {

Plan kept_off_bounds(Plan plan, const ControlledCase& controlled, double margin) {
  for (std::size_t k = 0; k < controlled.controls.size(); ++k) {
    if (!controlled.controls[k].may_be_singular) continue;
    const Control& control = plan.controls()[k];
    const auto size_of = [](double bound) { return std::isinf(bound) ? 1 : std::abs(bound); };
    const double gap = margin * std::max(size_of(control.lowest), size_of(control.highest));
    auto own = plan.part_of(plan.values, k);
    own = own.cwiseMax(control.lowest + gap).cwiseMin(control.highest - gap);
  }
  return plan;
}

void put_controls(const Plan& plan, const ControlledCase& controlled, const Domain& domain, double t,
                  Planes& state) {
  const std::size_t knot = plan.knot_before(t);
  const double width = plan.knots()[knot + 1] - plan.knots()[knot];
  const double share = (t - plan.knots()[knot]) / width;
  for (std::size_t k = 0; k < controlled.controls.size(); ++k) {
    const ControlledCase::StandIn& stand_in = controlled.controls[k];
    const double* before = plan.values.data() + plan.index(k, knot, 0);
    const double* after = plan.values.data() + plan.index(k, knot + 1, 0);
    const bool is_even = !plan.controls()[k].varies_in_space;
    for (int j = 0; j < domain.rows(); ++j) {
      for (int i = 0; i < domain.columns(); ++i) {
        if (!domain.is_active(i, j)) continue;
        const std::size_t patch = is_even ? 0 : plan.patches().of_cell(i, j);
        const double change = after[patch] - before[patch];
        state.row(stand_in.value, j)[i] = before[patch] + share * change;
        if (stand_in.rate) state.row(*stand_in.rate, j)[i] = change / width;
      }
    }
  }
}

} // namespace

ControlledRuns::ControlledRuns(const Ground& ground, std::span<const Tally> tallies,
                               ControlledCase::Outputs outputs)
    : ground_(ground), domain_(ground.landscape.domain), controlled_(ground.plain, tallies, outputs) {}

Steering ControlledRuns::steering_for(const Plan& plan, double margin) const {
  return {.knots = {plan.knots().begin(), plan.knots().end() - 1},
          .put = [this, inside = kept_off_bounds(plan, controlled_, margin)](
                     double t, Planes& state) { put_controls(inside, controlled_, domain_, t, state); },
          .take_slopes = {}};
}

void ControlledRuns::take_slopes(const Plan& plan, std::size_t knot, Planes& slopes, Vector& gradient) const {
  const double width = plan.knots()[knot + 1] - plan.knots()[knot];
  for (std::size_t k = 0; k < controlled_.controls.size(); ++k) {
    const ControlledCase::StandIn& stand_in = controlled_.controls[k];
    double* before = gradient.data() + plan.index(k, knot, 0);
    double* after = gradient.data() + plan.index(k, knot + 1, 0);
    const bool is_even = !plan.controls()[k].varies_in_space;
    for (int j = 0; j < domain_.rows(); ++j) {
      for (int i = 0; i < domain_.columns(); ++i) {
        const std::size_t patch = is_even ? 0 : plan.patches().of_cell(i, j);
        const double by_change =
            stand_in.rate ? std::exchange(slopes.row(*stand_in.rate, j)[i], 0) / width : 0;
        before[patch] += std::exchange(slopes.row(stand_in.value, j)[i], 0) - by_change;
        after[patch] += by_change;
      }
    }
  }
}

ControlledRuns::Outcome ControlledRuns::run_on(Trail& trail, const Steering& steering, const Setup& setup,
                                               const std::function<void(Simulation&)>& watch) const {
  const Case& problem = controlled_.problem;
  Planes start = domain_.make_planes(problem.model.species.size() + problem.output.cumulative.size());
  for (int j = 0; j < domain_.rows(); ++j) {
    for (std::size_t s = 0; s < problem.model.species.size(); ++s)
      std::ranges::copy(ground_.start.cells(s, j), start.row(s, j));
    for (const std::size_t s : controlled_.factors)
      for (int i = 0; i < domain_.columns(); ++i)
        start.row(s, j)[i] = domain_.is_active(i, j) ? 1 : 0;
  }
  steering.put(problem.start, start);
  Simulation simulation(problem, ground_.landscape, std::move(start), setup.settings, PetscOptions::ignored);
  steer(
      simulation, problem, steering, setup.stops,
      [&] {
        ground_.check();
        if (watch) watch(simulation);
      },
      trail);

  const double area = problem.grid.cell_size() * static_cast<double>(domain_.active_cells());
  Outcome outcome{area * to_vector(means(domain_, simulation.evaluate(controlled_.totals))),
                  trail.step_ends()};
  if (!outcome.totals.allFinite()) throw RunError("a cost is not a finite number at the end of the run");
  return outcome;
}

ControlledRuns::Outcome ControlledRuns::run(const Plan& plan, const Setup& setup,
                                            const std::function<void(Simulation&)>& watch) const {
  Trail trail;
  return run_on(trail, steering_for(plan, setup.margin), setup, watch);
}

ControlledRuns::Outcome ControlledRuns::run_with_gradient(const Plan& plan, const Setup& setup,
                                                          const std::function<Vector(const Vector&)>& weights,
                                                          std::optional<std::size_t> snapshots) const {
  const Case& problem = controlled_.problem;
  const std::size_t planes = controlled_.remembered.size() + adjustable_field_names(problem).size();
  Trail trail{.moves = {},
              .snapshots = Snapshots(
                  controlled_.remembered,
                  snapshots.value_or(snapshot_capacity(domain_, problem.model.species.size(), planes))),
              .expected_moves = setup.stops.size() + problem.schedule.size()};
  Steering steering = steering_for(plan, setup.margin);
  Outcome outcome = run_on(trail, steering, setup, {});

  Expr weighted_sum = 0;
  const Vector weight = weights(outcome.totals);
  for (std::size_t k = 0; k < controlled_.totals.size(); ++k)
    weighted_sum = weighted_sum + weight[k] * controlled_.totals[k];
  outcome.gradient = Vector::Zero(plan.values.size());
  steering.take_slopes = [&](std::size_t knot, Planes& slopes) {
    take_slopes(plan, knot, slopes, outcome.gradient);
  };
  run_backwards(problem, ground_.landscape, setup.settings, steering, trail, weighted_sum, ground_.check);
  domain_.ranks().sum({outcome.gradient.data(), static_cast<std::size_t>(outcome.gradient.size())});
  if (!outcome.gradient.allFinite()) throw RunError("the slope of the objective is not a finite number");
  return outcome;
}

ControlledRuns::Setup ControlledRuns::steady_steps(const Plan& plan, const SolverSettings& settings) const {
  constexpr double looser = 8; // Lets steps be twice as long.
  constexpr double growth_leeway = 1.5;
  Setup setup{.settings = settings};
  setup.stops = run(plan, setup).step_ends;
  setup.settings.rtol *= looser;
  if (setup.settings.atol) *setup.settings.atol *= looser;
  setup.settings.growth_leeway = growth_leeway;
  return setup;
}

} // namespace epifront
