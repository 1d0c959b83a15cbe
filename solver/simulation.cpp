#include "solver/simulation.hpp"

#include "solver/cells/events.hpp"
#include "solver/failures/diagnosis.hpp"
#include "solver/failures/posedness.hpp"
#include "solver/failures/range_check.hpp"
#include "solver/kernels/denormals.hpp"
#include "solver/methods/time_stepper.hpp"
#include "solver/steps/growth_limit.hpp"
#include "solver/steps/step_policy.hpp"
#include "solver/steps/timeline.hpp"
#include "solver/steps/triggers.hpp"

#include <fmt/format.h>

namespace epifront {

Planes starting_state(const Case& problem, const Landscape& landscape, const BaseState& base) {
  const Equations equations(problem);
  Environment environment = environment_at_start(problem, landscape);
  RangeCheck(equations.model, equations, problem.start)
      .before_run(environment, problem.end.value_or(problem.start));
  environment.stop_at(problem.start);
  return initial_state(environment, equations, base);
}

class Simulation::Parts {
public:
  Parts(const Case& problem, const Landscape& landscape, Planes initial, const SolverSettings& settings,
        PetscOptions options)
      : problem(problem), t(problem.start), end(problem.end.value_or(t)), settings(settings),
        equations(problem, settings), environment(environment_at_start(problem, landscape)),
        ranges(equations.model, equations, t),
        discretisation(environment, equations, std::move(initial), settings),
        stepper(discretisation, settings, t, options), triggers(problem, discretisation),
        posedness_(discretisation), timeline_(timed_expressions(), problem.series),
        growth_(discretisation, settings), proposal_(stepper.given_step().value_or(0)) {}

  [[nodiscard]] bool is_event_due() const { return next_event_time() <= t + environment.resolution(t); }

  [[nodiscard]] std::size_t scheduled_so_far() const { return next_event_; }

  bool apply_events() {
    bool has_any = is_event_due();
    while (is_event_due())
      apply_event(problem, problem.events[problem.schedule[next_event_++].second], t, discretisation);
    if (has_any) take_changes();
    while (const std::optional<std::size_t> event = triggers.take_due(t)) {
      apply_event(problem, problem.events[*event], t, discretisation);
      take_changes();
      has_any = true;
    }
    if (!has_any) return false;
    if (stepper.is_adaptive() && proposal_ > 0) proposal_ = std::min(proposal_, first_step());
    return true;
  }

  [[nodiscard]] StepCounts steps() const { return {accepted, earlier_rejections_ + stepper.rejections()}; }

  void save(CheckpointHeader& header) {
    header.numbers["t"] = {t};
    header.numbers["steps"] = {static_cast<double>(accepted), static_cast<double>(steps().rejected)};
    header.numbers["next_step"] = {proposal_};
    header.numbers["undershoots"] = discretisation.tolerance.undershoots();
    triggers.save(header);
  }

  void restore(const CheckpointHeader& header) {
    t = header.numbers.at("t").at(0);
    stalls_ = step_policy::StallWatch(t);
    accepted = static_cast<std::int64_t>(header.numbers.at("steps").at(0));
    earlier_rejections_ = static_cast<std::int64_t>(header.numbers.at("steps").at(1));
    if (stepper.is_adaptive()) proposal_ = header.numbers.at("next_step").at(0);
    discretisation.tolerance.undershoots() = header.numbers.at("undershoots");
    triggers.restore(header);
    while (is_event_due())
      ++next_event_;
    take_changes();
  }

  void rewind(double time) {
    t = time;
    accepted = 0;
    stalls_ = step_policy::StallWatch(t);
    proposal_ = stepper.given_step().value_or(0);
    next_event_ = 0;
    while (next_event_time() < t - environment.resolution(t))
      ++next_event_;
    take_changes();
  }

  int step_unless(int objection, double limit) {
    [[maybe_unused]] const FlushDenormals flush;
    if (accepted == 0) posedness_.check(t);
    const Plan plan = plan_step(limit, objection);
    if (plan.objection > 0) return plan.objection;
    triggers.before_step(t);
    take(plan);
    const double proposal = proposal_;
    const std::int64_t steps = accepted;
    t = triggers.after_step(t, [&](double from, double to) { go_again(from, to, proposal); });
    accepted = steps;
    proposal_ = proposal;
    posedness_.check(t);
    return 0;
  }

  JacobianAssembly& exact_jacobian() {
    if (!jacobian_) jacobian_.emplace(discretisation, JacobianAssembly::Slopes::exact);
    return *jacobian_;
  }

  const Case& problem;
  double t;
  double end;
  SolverSettings settings;
  Equations equations;
  Environment environment;
  RangeCheck ranges;
  Discretisation discretisation;
  TimeStepper stepper;
  Triggers triggers;
  std::int64_t accepted = 0;

private:
  [[nodiscard]] std::vector<Expr> timed_expressions() const {
    std::vector<Expr> exprs = all_expressions(equations);
    exprs.insert(exprs.end(), triggers.exprs().begin(), triggers.exprs().end());
    return exprs;
  }

  /// From a state that has been put back.
  void go_again(double from, double to, double proposal) {
    discretisation.tolerance.follow(find_extremes(environment.domain(), discretisation.state));
    stepper.restart();
    proposal_ = proposal;
    for (t = from; t < to;)
      take(plan_step(to, 0));
  }

  struct Plan {
    double h = 0;
    double stop = 0; ///< The next time at which a step must end: the limit, an event or a switch.
    bool lands = false;
    std::optional<double> next_switch;
    int objection = 0; ///< The highest of any rank.
  };

  Plan plan_step(double limit, int objection) {
    if (equations.means_of_rates > 0) {
      environment.begin_step(t, t + environment.shortest_step(t));
      discretisation.means.take(discretisation.state);
      environment.hold_means();
    }
    if (proposal_ == 0) proposal_ = std::min(first_step(), step_policy::longest_opening_step(end - t));
    if (next_event_time() < limit - environment.resolution(limit)) limit = next_event_time();
    Plan plan;
    plan.h = std::min({proposal_, settings.max_dt.value_or(INFINITY), limit - t});
    plan.next_switch = timeline_.next_switch(t + environment.resolution(t),
                                             std::min(limit, t + step_policy::look_ahead(plan.h)));
    const bool switches_first = plan.next_switch && limit - *plan.next_switch > environment.resolution(limit);
    plan.stop = switches_first ? *plan.next_switch : limit;
    const double remains = plan.stop - t;
    const auto planned = [&] {
      return GrowthLimit::Step{.t = t, .h = plan.h, .remains = remains, .number = accepted};
    };
    if (stepper.is_adaptive()) {
      plan.h = halved_to_see_pulses(step_policy::evened(plan.h, remains));
      plan.h = growth_.own_limit(planned());
    }
    std::array largest{-plan.h, static_cast<double>(objection)};
    environment.domain().ranks().max(largest);
    plan.h = -largest[0];
    plan.objection = static_cast<int>(largest[1]);
    if (stepper.is_adaptive()) plan.h = growth_.limit_at_end(planned());
    plan.lands = step_policy::lands(plan.h, remains);
    if (plan.lands) plan.h = remains;
    return plan;
  }

  void take(const Plan& plan) {
    environment.begin_step(t, plan.lands ? plan.stop : t + plan.h);
    const TimeStepper::Outcome outcome = stepper.step(t, plan.h);
    if (!outcome.succeeded) throw failure(stepper.is_adaptive() ? 0 : plan.h);
    const bool passed_at_once = outcome.t == t + plan.h;
    const bool has_crept = !passed_at_once && step_policy::has_collapsed(outcome.t - t, t);
    t = plan.lands && passed_at_once ? plan.stop : outcome.t;
    ++accepted;
    if (plan.next_switch && t >= *plan.next_switch) stepper.restart();
    if (!stepper.is_adaptive()) return;
    proposal_ = step_policy::next_proposal({.proposed = proposal_,
                                            .tried = plan.h,
                                            .suggested = outcome.next_step,
                                            .passed_at_once = passed_at_once,
                                            .landed = plan.lands});
    if (has_crept) throw failure(0);
    check_progress();
  }

  double halved_to_see_pulses(double h) {
    while (h > environment.shortest_step(t) &&
           timeline_.hides_pulse(t + environment.resolution(t), t + h - environment.resolution(t + h)))
      h /= 2;
    return h;
  }

  [[nodiscard]] double next_event_time() const {
    return next_event_ < problem.schedule.size() ? problem.schedule[next_event_].first : INFINITY;
  }

  /// After something other than a step has changed the state or the adjustable fields.
  void take_changes() {
    ranges.check_at(environment, t, Scope::all);
    discretisation.refresh();
    discretisation.tolerance.follow(find_extremes(environment.domain(), discretisation.state));
    stepper.restart();
  }

  double first_step() {
    const Tolerance& tolerance = discretisation.tolerance;
    double fastest = 0;
    environment.stop_at(t + environment.resolution(t));
    discretisation.for_each_rate(discretisation.state, [&](int /*j*/, const Planes& rates) {
      for (std::size_t s = 0; s < equations.size(); ++s) {
        double largest = 0;
        for (const double rate : rates.cells(s, 0))
          largest = std::max(largest, std::abs(rate));
        fastest = std::max(fastest, largest / tolerance.size(s));
      }
    });
    return step_policy::first_step(t, tolerance.rtol(), environment.domain().ranks().max(fastest));
  }

  void check_progress() {
    if (step_policy::has_collapsed(proposal_, t)) throw failure(0);
    const std::optional<double> stalled = stalls_.stalled_step(accepted, t, end);
    const bool is_short_by_request = proposal_ >= settings.max_dt.value_or(INFINITY);
    if (stalled && !is_short_by_request) throw failure(*stalled);
  }

  /// `h` is the step that failed, or that the steps have shrunk to.
  RunError failure(double h) {
    const bool is_fixed = !stepper.is_adaptive();
    const double trial = is_fixed ? h : step_policy::diagnostic_step(h, environment.resolution(t));
    return RunError(fmt::format("{} at t = {:.9g}: {}",
                                is_fixed ? "the step failed" : "the time step collapsed", t,
                                diagnose(discretisation, t, trial)),
                    t);
  }

  PosednessWatch posedness_;
  Timeline timeline_;
  GrowthLimit growth_;
  double proposal_; ///< The next step, or 0 before the first.
  std::size_t next_event_ = 0;
  std::int64_t earlier_rejections_ = 0;
  step_policy::StallWatch stalls_{t};
  std::optional<JacobianAssembly> jacobian_;
};

Simulation::Simulation(const Case& problem, const Landscape& landscape, Planes initial,
                       const SolverSettings& settings, PetscOptions options)
    : parts_(std::make_unique<Parts>(problem, landscape, std::move(initial), settings, options)) {}

Simulation::~Simulation() = default;

double Simulation::time() const {
  return parts_->t;
}

const Planes& Simulation::state() const {
  return parts_->discretisation.state;
}

Planes& Simulation::state_to_change() {
  return parts_->discretisation.state;
}

std::span<const Planes> Simulation::adjustable() const {
  return parts_->environment.adjustable();
}

std::size_t Simulation::scheduled_so_far() const {
  return parts_->scheduled_so_far();
}

const Equations& Simulation::equations() const {
  return parts_->equations;
}

const Tolerance& Simulation::tolerance() const {
  return parts_->discretisation.tolerance;
}

Transport& Simulation::transport() {
  parts_->discretisation.transport.respond(state());
  return parts_->discretisation.transport;
}

void Simulation::take_state() {
  parts_->discretisation.tolerance.follow(find_extremes(parts_->environment.domain(), state()));
  parts_->stepper.restart();
}

void Simulation::rewind(double t) {
  parts_->rewind(t);
}

StepCounts Simulation::steps() const {
  return parts_->steps();
}

std::string Simulation::method() const {
  return parts_->stepper.type();
}

void Simulation::step(double limit) {
  step_unless(0, limit);
}

int Simulation::step_unless(int objection, double limit) {
  return parts_->step_unless(objection, limit);
}

bool Simulation::apply_events() {
  return parts_->apply_events();
}

bool Simulation::is_event_due() const {
  return parts_->is_event_due();
}

const std::vector<Firing>& Simulation::firings() const {
  return parts_->triggers.firings();
}

Planes Simulation::evaluate(std::span<const Expr> exprs) {
  Environment& environment = parts_->environment;
  environment.stop_at(time());
  if (std::ranges::any_of(exprs, &Expr::takes_means))
    parts_->discretisation.means.take(state(), Means::Of::everything);
  Planes values = environment.domain().make_planes(exprs.size());
  CellProgram(environment, environment.masked(parts_->equations.prepared(exprs))).fill(values, &state());
  return values;
}

Planes Simulation::rates(double t, Planes& values) {
  parts_->environment.stop_at(t);
  Planes result = parts_->environment.domain().make_planes(values.count());
  parts_->discretisation.for_each_rate(values, [&](int j, const Planes& row) {
    for (std::size_t s = 0; s < result.count(); ++s)
      std::ranges::copy(row.cells(s, 0), result.row(s, j));
  });
  return result;
}

void Simulation::negated_jacobian(double t, Planes& values, const AddEntries& add) {
  parts_->environment.stop_at(t);
  parts_->exact_jacobian().assemble(values, 0, add);
}

CheckpointArrays Simulation::arrays() {
  CheckpointArrays arrays{{"state", &parts_->discretisation.state}};
  const std::vector<std::string> names = adjustable_field_names(parts_->problem);
  for (std::size_t k = 0; k < names.size(); ++k)
    arrays[names[k]] = &parts_->environment.adjustable()[k];
  return arrays;
}

void Simulation::save(CheckpointHeader& header) {
  parts_->save(header);
}

void Simulation::restore(const CheckpointHeader& header) {
  parts_->restore(header);
}

void Simulation::check_ranges() {
  parts_->ranges.check_at(parts_->environment, parts_->t, Scope::time_dependent);
}

std::vector<std::string> Simulation::finish() {
  parts_->stepper.finish(parts_->t);
  std::vector<std::string> warnings;
  if (parts_->stepper.is_adaptive()) return warnings;
  constexpr double notable_undershoot = 1e-3; // As a share of the species' peak.
  const Extremes extremes = find_extremes(parts_->environment.domain(), state());
  for (std::size_t s = 0; s < extremes.lowest.size(); ++s)
    if (parts_->equations.species[s].nonnegative &&
        extremes.lowest[s] < -notable_undershoot * extremes.peak[s])
      warnings.push_back(fmt::format(
          "warning: {} ends as low as {:.3g}; a fixed step is never rejected, and this one may be too long",
          parts_->equations.species[s].name, extremes.lowest[s]));
  return warnings;
}

} // namespace epifront
