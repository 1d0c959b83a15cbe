#include "solver/pilot/pilot.hpp"

#include "models/influence.hpp"
#include "solver/pilot/trace_keeper.hpp"
#include "solver/pilot/twin_gap.hpp"
#include "solver/simulation.hpp"

namespace epifront {
namespace {

constexpr double diverged_error = 0.2;
/// Far under the error that matters, since the real run's steps differ and its error may be several times
/// more.
constexpr double imperceptible_error = 1e-3;
/// What a step costs however few the cells, and a row of one species however short, in units of work.
constexpr double work_of_any_step = 300;
constexpr double work_of_any_row = 16;
/// The runs are compared this often for each e-fold of the time that has passed. A jump that is over between
/// two comparisons is as unlikely to fall on an output, and the two runs cannot make it at quite the same
/// moment.
constexpr double comparisons_an_efold = 1000;
constexpr int looks_for_activators = 16;

/// Its steps are halved anyway. The lower tolerance thins the switches' layers, so that their effect shows
/// too.
SolverSettings twin_settings(SolverSettings settings) {
  settings.rtol /= 4;
  if (settings.dt) *settings.dt /= 2;
  return settings;
}

/// Positive where a species grows the faster for each of its own kind, and others can answer it.
std::vector<Expr> self_activations(const Model& model) {
  constexpr double round_off = 1e-6;
  const std::vector<Expr> rates = model.rates();
  const Influence influence(rates);
  Rewriter bind = model.binder();
  std::vector<Expr> activations;
  for (std::size_t s = 0; s < rates.size(); ++s) {
    bool is_answered = false;
    for (std::size_t other = 0; other < rates.size(); ++other)
      is_answered = is_answered || influence.share_a_loop(s, other);
    const Expr slope = derivatives({&rates[s], 1}, Symbol::species(s))[0];
    if (const Expr known = bind(slope); !is_answered || (known.is_constant() && known.constant() <= 0))
      continue;
    const Expr beyond_own_share = (1 - round_off) * slope - rates[s] / Symbol::species(s);
    activations.push_back(finite_or_zero(least(slope, beyond_own_share)));
  }
  return activations;
}

/// One for each species with an equation of the usual length. Switches make theirs much longer.
double work_of_a_cell(const Equations& equations) {
  constexpr double usual_operations = 10;
  double operations = 0;
  visit(equations.rates, [&](const Expr& part) { operations += part.operands().empty() ? 0 : 1; });
  return std::max(static_cast<double>(equations.size()), operations / usual_operations);
}

class Pilot {
public:
  Pilot(const Miniature& miniature, const SolverSettings& settings)
      : problem_(miniature.problem()), domain_(miniature.landscape().domain),
        end_(problem_.end.value_or(problem_.start)),
        lead_(problem_, miniature.landscape(), miniature.starting_state(), settings, PetscOptions::ignored),
        twin_(problem_, miniature.landscape(), miniature.starting_state(), twin_settings(settings),
              PetscOptions::ignored),
        gap_(domain_, lead_, twin_), traces_(twin_.state()), activations_(self_activations(problem_.model)),
        work_of_a_cell_(work_of_a_cell(lead_.equations())),
        // The first fixed steps cannot follow sharp edges in the initial state, whose errors soon heal.
        next_comparison_(settings.dt ? problem_.output.times.at(1) : problem_.start),
        next_look_(problem_.start) {}

  void run(const PilotLimits& limits, const IsInterrupted& is_interrupted, PilotResult& result) {
    lead_.apply_events();
    twin_.apply_events();
    while (lead_.time() < end_) {
      if (is_interrupted()) throw Interrupted();
      if (lead_.time() >= next_look_) look_for_activator(result);
      advance();
      result.reached = lead_.time();
      result.work = work();
      // The runs meet a condition at slightly different times, and differ by its whole effect in between.
      const bool are_in_step = lead_.firings().size() == twin_.firings().size();
      if ((are_in_step && result.reached >= next_comparison_) || result.reached == end_) compare(result);
      if (result.error > diverged_error) {
        result.end = PilotResult::End::diverged;
        return;
      }
      const bool is_routine =
          result.work > limits.routine_work && result.projected_error <= limits.harmless_error;
      if (result.reached < end_ && (is_routine || result.work > limits.most_work)) {
        result.end = PilotResult::End::cut_short;
        return;
      }
    }
  }

private:
  void advance() {
    const double from = lead_.time();
    lead_.step(end_);
    const double to = lead_.time();
    for (const double limit : {from + (to - from) / 2, to})
      while (twin_.time() < limit) {
        twin_.step(limit);
        twin_.apply_events();
      }
    lead_.apply_events();
    traces_.keep(twin_.state_to_change(), lead_.state());
  }

  [[nodiscard]] double work() const {
    double attempts = 0;
    for (const StepCounts steps : {lead_.steps(), twin_.steps()})
      attempts += static_cast<double>(steps.accepted + steps.rejected);
    const double cells = domain_.rows() * (domain_.columns() + work_of_any_row);
    return attempts * (work_of_any_step + cells * work_of_a_cell_);
  }

  void compare(PilotResult& result) {
    const double t = lead_.time();
    const double elapsed = t - problem_.start;
    next_comparison_ = t + elapsed / comparisons_an_efold;
    result.error =
        std::max(result.error, gap_.measure(t == end_ ? TwinGap::Moment::last : TwinGap::Moment::under_way));
    if (result.error <= imperceptible_error) result.sound_until = t;
    // The error's trend is taken from a mark that lies between a quarter and a half of the way back to the
    // start.
    if (elapsed >= 2 * marks_[1].elapsed) marks_ = {marks_[1], {elapsed, result.error}};
    const double trend = (result.error - marks_[0].error) / (elapsed - marks_[0].elapsed);
    result.projected_error = result.error + trend * (end_ - t);
  }

  void look_for_activator(PilotResult& result) {
    next_look_ = lead_.time() + (end_ - problem_.start) / looks_for_activators;
    if (result.has_activator || activations_.empty() || domain_.dimension() == 0) return;
    const Planes values = lead_.evaluate(activations_);
    for (std::size_t k = 0; k < values.count(); ++k)
      for (int j = 0; j < values.rows(); ++j)
        result.has_activator = result.has_activator || std::ranges::max(values.cells(k, j)) > 0;
  }

  struct Mark {
    double elapsed = 0;
    double error = 0;
  };

  const Case& problem_;
  const Domain& domain_;
  double end_;
  Simulation lead_;
  Simulation twin_;
  TwinGap gap_;
  TraceKeeper traces_;
  std::vector<Expr> activations_;
  double work_of_a_cell_;
  double next_comparison_;
  double next_look_;
  std::array<Mark, 2> marks_;
};

} // namespace

PilotResult run_pilot(const Miniature& miniature, const SolverSettings& settings, const PilotLimits& limits,
                      const IsInterrupted& is_interrupted) {
  PilotResult result;
  result.reached = result.sound_until = miniature.problem().start;
  try {
    Pilot(miniature, settings).run(limits, is_interrupted, result);
  } catch (const Interrupted&) {
    throw;
  } catch (const Error&) { // If the case is at fault, its own run will say so, with the true time and place.
    result.end = PilotResult::End::failed;
  }
  return result;
}

} // namespace epifront
