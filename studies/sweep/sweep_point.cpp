#include "studies/sweep/sweep_point.hpp"

#include "postprocess/table.hpp"
#include "studies/run/observers.hpp"
#include "studies/run/resources.hpp"
#include "studies/settings/case_edits.hpp"
#include "studies/settings/setting.hpp"
#include "studies/sweep/point_run.hpp"

#include <fmt/format.h>

namespace epifront {
namespace {

/// Beyond this many points, a file each would cost more than it shows.
constexpr std::size_t most_series = 1000;

void add_history(const PointHistory& history, SweepRow& row) {
  for (const std::vector<double>* part : {&history.latest, &history.peaks, &history.peak_times})
    row.numbers.insert(row.numbers.end(), part->begin(), part->end());
  row.failed = false;
}

void add_run(const Case& problem, const Summary& summary, const PointHistory& history, SweepRow& row) {
  for (const FrontResult& front : summary.fronts) {
    row.numbers.insert(row.numbers.end(), {front.speed, front.uncertainty, front.relative_error});
    if (front.kind != FrontResult::pulled)
      add_note(row, front.direction.name() + " " + (front.kind.empty() ? front.status : front.kind));
  }
  for (std::size_t k = problem.warnings.size(); k < summary.warnings.size(); ++k)
    add_note(row, summary.warnings[k]);
  add_history(history, row);
  for (const Summary::Probed& probe : summary.probes)
    row.numbers.push_back(probe.arrival_time);
}

std::string point_series_text(const Case& problem, const std::vector<double>& series) {
  std::vector<std::string> names = problem.field_names();
  const auto width = std::ssize(names);
  names.insert(names.begin(), "t");
  std::string text = csv_fields(names) + "\n";
  auto first = series.begin();
  for (const double time : problem.output.times) {
    text += fmt::format("{},{}\n", time, csv_fields(std::vector(first, first + width)));
    first += width;
  }
  return text;
}

} // namespace

PointWork::PointWork(const SweepOptions& options, const SweepPlan& plan, const LoadedCase::Parts& base,
                     Listener& listener)
    : options_(options), plan_(plan), base_(base), listener_(listener) {
  // A varied key can add a front, a probe or a field that the base does not have, or the end of the run.
  const Case typical = plan.parameters ? base.problem : first_or_last_case();
  if (options.runs) require_end(typical);
  columns_ = columns_of(typical);
  if (options.runs && plan.parameters && !has_stepping_options() &&
      Ensemble::serves(base.problem, *plan.parameters))
    ensemble_ = std::make_unique<Ensemble>(base.problem, *plan.parameters);
  if (!plan.parameters || !is_plainly_uniform(base.problem)) return;
  uniform_ = std::make_unique<UniformAnalysis>(base.problem, *plan.parameters);
}

std::vector<std::string> PointWork::columns_of(const Case& problem) const {
  std::vector<std::string> names{"R0", "v_min", "decay_rate", "growth_rate"};
  if (!options_.runs) return names;
  for (int d = 0; problem.front && d < 2 * problem.grid.dimension; ++d)
    for (const std::string name : {"speed", "uncertainty", "relative_error"})
      names.push_back(d == 0 ? name : name + "_" + directions[d].name());
  for (const std::string prefix : {"final_", "peak_", "peak_time_"})
    for (const std::string& name : problem.field_names())
      names.push_back(unused_name(prefix + name, names));
  for (const Probe& probe : problem.output.probes)
    names.push_back("arrival_" + probe.name);
  return names;
}

Case PointWork::case_at(std::size_t point) const {
  std::vector<std::string> overrides;
  for (std::size_t k = 0; k < plan_.names.size(); ++k)
    overrides.push_back(fmt::format("{}={}", plan_.names[k], plan_.points(point, k)));
  Case problem =
      plan_.parameters ? base_.draft.with_parameters(overrides).finish() : base_.with_overrides(overrides);
  problem.output.r0_time.reset(); // A sweep writes no maps.
  return problem;
}

Case PointWork::first_or_last_case() const {
  try {
    return case_at(0);
  } catch (const Error&) {
    return case_at(plan_.size() - 1);
  }
}

const Landscape& PointWork::landscape_for(const Case& problem) {
  if (!site_ || !plan_.parameters || !site_->serves(problem)) {
    site_.reset();
    require_resources(problem, Ranks::self());
    site_ = std::make_unique<Site>(problem, Ranks::self());
  }
  return *site_->landscape();
}

std::optional<std::vector<double>> PointWork::simulate(const Case& problem, std::size_t point,
                                                       SweepRow& row) {
  if (columns_of(problem) != columns_)
    throw InputError("this point's results do not fit the columns of the others; run it by itself");
  CaseRun run(problem, landscape_for(problem), listener_);
  const std::optional<Output>& output = options_.output;
  PointRun point_run(run, output ? std::optional(point_checkpoint_path(output->folder, point)) : std::nullopt,
                     listener_);
  if (listener_.is_stop_due()) return std::nullopt; // The pilots may have taken all the time.
  CheckpointTimer timer(problem.checkpoint_seconds);
  StopWatcher stop(listener_);
  if (!advance(run, problem.output.times.back(), {&point_run, &timer, &stop})) {
    has_advanced_a_point_ = true;
    return std::nullopt;
  }
  add_run(problem, run.complete(), point_run.history(), row);
  return point_run.history().series;
}

std::optional<PointHistory> PointWork::from_ensemble(std::span<const std::size_t> upcoming) {
  if (!ensemble_) return std::nullopt;
  if (!run_ahead_.contains(upcoming.front())) {
    std::vector<std::vector<double>> points(std::min(upcoming.size(), Ensemble::lanes));
    for (std::size_t k = 0; k < points.size(); ++k)
      points[k] = plan_.values(upcoming[k]);
    run_ahead_.clear();
    for (std::optional<PointHistory>& history : ensemble_->run(points))
      run_ahead_.emplace(upcoming[run_ahead_.size()], std::move(history));
  }
  return std::move(run_ahead_[upcoming.front()]);
}

std::optional<SweepRow> PointWork::operator()(std::span<const std::size_t> upcoming) {
  if (listener_.is_stop_due()) return std::nullopt;
  const std::size_t point = upcoming.front();
  const bool writes_series = options_.output && plan_.size() <= most_series;
  SweepRow row;
  std::string series_text;
  was_slow_ = false;
  try {
    if (uniform_)
      uniform_->analyse(plan_.values(point), row);
    else
      analyse_in_setting(case_at(point), options_.runs ? SlowAnalysis::skipped : SlowAnalysis::done,
                         listener_, row);
    if (!options_.runs) return row;
    if (const std::optional<PointHistory> history = from_ensemble(upcoming)) {
      add_history(*history, row);
      if (writes_series) series_text = point_series_text(base_.problem, history->series);
    } else {
      was_slow_ = true;
      const Case problem = case_at(point);
      const std::optional<std::vector<double>> series = simulate(problem, point, row);
      if (!series) return std::nullopt;
      if (writes_series) series_text = point_series_text(problem, *series);
    }
  } catch (const PointCheckpointError&) {
    throw;
  } catch (const Interrupted&) {
    return std::nullopt;
  } catch (const Error& error) {
    row.failed = true;
    row.note = error.cause();
    row.numbers.resize(columns_.size(), NAN);
  }
  if (options_.output && !series_text.empty()) {
    const std::filesystem::path path = point_series_path(options_.output->folder, point);
    std::error_code reported_below;
    std::filesystem::create_directories(path.parent_path(), reported_below);
    write_file(path, series_text);
  }
  return row;
}

} // namespace epifront
