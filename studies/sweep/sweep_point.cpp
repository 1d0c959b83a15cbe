#include "studies/sweep/sweep_point.hpp"

#include "postprocess/table.hpp"
#include "studies/fronts/case_outset.hpp"
#include "studies/run/observers.hpp"
#include "studies/run/resources.hpp"
#include "studies/settings/case_edits.hpp"
#include "studies/settings/setting_analysis.hpp"
#include "studies/sweep/point_run.hpp"

#include <fmt/format.h>

namespace epifront {
namespace {

/// Beyond this many points, a file each would cost more than it shows.
constexpr std::size_t most_series = 1000;

void add_note(SweepRow& row, const std::string& note) {
  if (row.note.find(note) == std::string::npos) row.note += (row.note.empty() ? "" : "; ") + note;
}

/// `rivalry` is the case, where its front is not that of one disease at the disease-free state, or else null.
void analyse_point(Study& study, const Case* rivalry, SweepRow& row) {
  const Answer<Vector> healthy([&] { return study.disease_free(); });
  const Answer<double> r0([&] { return study.next_generation(*healthy).r0; });
  const double growth = or_nan([&] { return study.growth_rate(*healthy); });
  Answer<Wave> wave;
  if (rivalry != nullptr)
    wave = Answer<Wave>([&] { return case_wave(*rivalry, study, directions[0]); });
  else if (growth > 0)
    wave = Answer<Wave>([&] { return study.wave(*healthy, directions[0]); });
  row.numbers = {r0 ? *r0 : NAN, wave ? wave->speed : NAN, wave ? wave->decay_rate(directions[0]) : NAN,
                 growth};
  if (!r0) add_note(row, r0.reason());
  if (!wave.reason().empty()) add_note(row, wave.reason());
  row.failed = std::isnan(growth) && !wave;
}

/// With `runs`, the run matters more than an R0 that would take far longer.
void analyse_in_setting(const Case& problem, const SweepOptions& options, Listener& listener, SweepRow& row) {
  const Setting setting(problem, Ranks::self());
  const bool is_skipped = options.runs && !is_quick_to_analyse(setting);
  const bool has_own_values = !setting.is_uniform() && setting.obstacle.empty() && !is_skipped;
  // This comes first, so that a point that fails in it has no numbers.
  const SettingFindings found = has_own_values ? analyse_setting(problem, setting, {Ranks::self(), listener},
                                                                 {.depth = Depth::speed_along_x})
                                               : SettingFindings();
  if (!has_own_values || (setting.is_mostly_uniform && !setting.varies_in_time)) {
    const Case even = without_idle_variation(problem);
    Study study(even.model, even.initial.seed);
    analyse_point(study, has_plain_front(even, study) ? nullptr : &even, row);
  }
  if (!setting.obstacle.empty()) add_note(row, setting.obstacle);
  if (is_skipped && !setting.is_uniform()) add_note(row, "a sweep without --run gives R0 of this landscape");
  if (!has_own_values) return;
  const Answer<Wave>& wave = found.fronts.waves[0].straight;
  if (!found.keeps_uniform_waves)
    row.numbers = {NAN, wave ? wave->speed : NAN, wave ? wave->decay_rate(directions[0]) : NAN, NAN};
  row.numbers.front() = found.r0 ? *found.r0 : NAN;
  row.numbers.back() = found.growth_rate ? *found.growth_rate : NAN;
  row.failed = !found.growth_rate && std::isnan(row.numbers[1]);
  if (!found.r0) add_note(row, found.r0.reason());
  if (!found.keeps_uniform_waves && !wave && row.numbers.back() > 0) add_note(row, wave.reason());
}

void add_run(const Case& problem, const Summary& summary, const PointHistory& history, SweepRow& row) {
  for (const FrontResult& front : summary.fronts) {
    row.numbers.insert(row.numbers.end(), {front.speed, front.uncertainty, front.relative_error});
    if (front.kind != FrontResult::pulled)
      add_note(row, front.direction.name() + " " + (front.kind.empty() ? front.status : front.kind));
  }
  for (std::size_t k = problem.warnings.size(); k < summary.warnings.size(); ++k)
    add_note(row, summary.warnings[k]);
  for (const std::vector<double>& part : {history.latest, history.peaks, history.peak_times})
    row.numbers.insert(row.numbers.end(), part.begin(), part.end());
  for (const Summary::Probed& probe : summary.probes)
    row.numbers.push_back(probe.arrival_time);
  row.failed = false;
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
    : options_(options), plan_(plan), base_(base), listener_(listener), model_(base.problem.model) {
  // A varied key can add a front, a probe or a field that the base does not have, or the end of the run.
  const Case typical = plan.parameters ? base.problem : first_or_last_case();
  if (options.runs) require_end(typical);
  columns_ = columns_of(typical);
  if (!plan.parameters || !is_plainly_uniform(base.problem)) return;
  for (const std::size_t p : *plan.parameters)
    model_.parameters[p].value.expr = 1;
  study_ = std::make_unique<Study>(model_, base.problem.initial.seed);
  inputs_ = std::make_unique<ParameterMap>(study_->dynamics(), *plan.parameters);
  if (!has_plain_front(base.problem, *study_)) rivalry_ = &base.problem;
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

void PointWork::set_parameters(std::size_t point) {
  const Vector inputs = (*inputs_)(plan_.values(point));
  for (std::size_t p = 0; p < model_.parameters.size(); ++p)
    if (!study_->dynamics().varies(p) && !model_.parameters[p].admits(inputs[p]))
      throw InputError(model_.parameters[p].refusal(inputs[p]));
  study_->dynamics().set_inputs(inputs);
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

std::optional<SweepRow> PointWork::operator()(std::size_t point) {
  if (listener_.is_stop_due()) return std::nullopt;
  const bool writes_series = options_.output && plan_.size() <= most_series;
  SweepRow row;
  std::string series_text;
  try {
    if (study_) {
      set_parameters(point);
      analyse_point(*study_, rivalry_, row);
      if (!options_.runs) return row;
    }
    const Case problem = case_at(point);
    if (!study_) analyse_in_setting(problem, options_, listener_, row);
    if (!options_.runs) return row;
    const std::optional<std::vector<double>> series = simulate(problem, point, row);
    if (!series) return std::nullopt;
    if (writes_series) series_text = point_series_text(problem, *series);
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
