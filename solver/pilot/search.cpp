#include "solver/pilot/search.hpp"

#include "text/numbers.hpp"

#include <cmath>
#include <utility>

namespace epifront {
namespace {

// Errors, as shares of a species' peak.
constexpr double accepted_error = 5e-3;
constexpr double aimed_error = 1e-3; ///< When the tolerance has to be lowered.

// By dimension.
/// A case that passes at this tolerance passes at its default too, and that pilot is cheaper.
constexpr std::array first_look_rtol{1e-5, 1e-4, 1e-3};
constexpr std::array lowest_rtol{1e-12, 1e-10, 1e-9};

/// Pilots use the factored method. PETSc's methods need this much less rtol to be as accurate.
constexpr double assembled_rtol_ratio = 1e-2;
/// About 2 and 20 seconds.
constexpr double routine_work = 1e8;
constexpr double total_work = 1.5e9;

/// A case that blows up, or is driven below zero, does so at any tolerance.
bool fails_by_itself(const Trial& looser, const Trial& tighter) {
  return looser.result.end == PilotResult::End::failed && tighter.result.end == PilotResult::End::failed &&
         tighter.result.error <= accepted_error;
}

/// Where an error is no longer in doubt and falls only slowly with the tolerance, the rest is not worth the
/// steps.
bool has_stalled(const Trial& looser, const Trial& tighter) {
  constexpr double least_worthwhile_gain = 3;
  return tighter.is_within(doubtful_error / 2) &&
         looser.is_within(least_worthwhile_gain * tighter.result.projected_error);
}

/// A trial that ran out of work says nothing of the trouble that a looser one met later.
Trial completed_by(const Trial& looser, Trial tighter) {
  PilotResult& result = tighter.result;
  const double expected = looser.result.projected_error * tighter.rtol / looser.rtol;
  result.projected_error = looser.has_estimate() ? std::max(result.projected_error, expected) : INFINITY;
  result.sound_until = std::max(result.sound_until, looser.result.sound_until);
  if (looser.has_estimate()) result.reached = looser.result.reached;
  return tighter;
}

} // namespace

SettingsSearch::SettingsSearch(int dimension, const SolverSettings& settings, IsInterrupted is_interrupted)
    : dimension_(dimension), settings_(settings), is_interrupted_(std::move(is_interrupted)),
      rtol_ratio_(settings.method == SolverSettings::Method::factored ? 1 : assembled_rtol_ratio),
      default_rtol_(rounded(settings.default_rtol / rtol_ratio_, 1)),
      own_rtol_(std::max(settings.rtol,
                         std::min(rounded(settings.rtol / rtol_ratio_, exact_digits), default_rtol_))),
      work_left_(total_work) {}

Trial SettingsSearch::search(const Miniature& miniature) {
  if (!chosen_.follows_troughs) {
    // A tolerance under the default plays no part here, so that a case with the chosen one written in repeats
    // its run.
    const double plain_rtol = std::max(own_rtol_, default_rtol_);
    if (!settings_.dt && first_look_rtol[dimension_] > plain_rtol) {
      chosen_ = attempt(miniature, first_look_rtol[dimension_], Troughs::ignored);
      if (chosen_.is_within(accepted_error)) return chosen_;
    }
    chosen_ = attempt(miniature, settings_.dt ? own_rtol_ : plain_rtol, Troughs::ignored);
    is_hard_ = !chosen_.is_within(doubtful_error);
    if (settings_.dt || chosen_.is_within(accepted_error)) return chosen_;
  }
  return chosen_ = tighten(miniature, std::min(own_rtol_, chosen_.rtol));
}

SolverSettings SettingsSearch::settings_for(const Trial& trial) const {
  constexpr double lowest_for_any_method = 1e-13;
  SolverSettings settings = settings_;
  settings.follows_troughs = trial.follows_troughs;
  if (!settings.is_rtol_given && trial.rtol < own_rtol_)
    settings.rtol = std::max(rounded(trial.rtol * rtol_ratio_, 1), lowest_for_any_method);
  return settings;
}

Trial SettingsSearch::attempt(const Miniature& miniature, double rtol, Troughs troughs) {
  SolverSettings settings = settings_;
  settings.method = SolverSettings::Method::factored;
  settings.rtol = rtol;
  settings.follows_troughs = troughs == Troughs::followed;
  // Once the model has shown itself hard, a calm beginning is no reason to stop. A fixed step is only
  // checked.
  const PilotResult result = run_pilot(miniature, settings,
                                       {.most_work = std::max(settings.dt ? 0 : work_left_ / 2, routine_work),
                                        .routine_work = is_hard_ ? total_work : routine_work,
                                        .harmless_error = accepted_error},
                                       is_interrupted_);
  work_left_ -= result.work;
  has_activator_ = has_activator_ || result.has_activator;
  return {rtol, settings.follows_troughs, result};
}

/// The error is proportional to the tolerance, while it is small.
double SettingsSearch::next_rtol(const Trial& trial) const {
  constexpr double most_decades = 2;
  const double excess = trial.has_estimate() ? trial.result.projected_error / aimed_error : INFINITY;
  const double decades = std::clamp(std::round(std::log10(excess)), 1.0, most_decades);
  return std::max(rounded(trial.rtol * std::pow(10.0, -decades), 1), lowest_rtol[dimension_]);
}

Trial SettingsSearch::tighten(const Miniature& miniature, double rtol) {
  // Where no tolerance is enough, the steps are not made more than about 20 times shorter for nothing.
  constexpr double most_futile_tightening = 1e-4;
  const double lowest_futile_rtol = rounded(most_futile_tightening * default_rtol_, 1);
  Trial trial = attempt(miniature, rtol, Troughs::followed);
  if (settings_.is_rtol_given) return trial;
  Trial fallback = trial;
  while (!trial.is_within(accepted_error) && trial.rtol > lowest_rtol[dimension_]) {
    const Trial looser = std::exchange(trial, attempt(miniature, next_rtol(trial), Troughs::followed));
    if (fails_by_itself(looser, trial)) return looser;
    if (trial.result.end == PilotResult::End::cut_short && trial.result.reached < looser.result.reached)
      return completed_by(looser, trial);
    if (has_stalled(looser, trial)) return trial;
    if (trial.rtol >= lowest_futile_rtol) fallback = trial;
  }
  return trial.is_within(doubtful_error) ? trial : fallback;
}

} // namespace epifront
