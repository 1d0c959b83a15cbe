#include "studies/built_parts.hpp"
#include "studies/folders.hpp"
#include "studies/run/gathering.hpp"
#include "studies/run/observers.hpp"
#include "studies/run/resources.hpp"
#include "studies/run/run_folder.hpp"
#include "studies/run/verify.hpp"
#include "studies/run/whole_run.hpp"
#include "studies/settings/setting.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

namespace epifront {
namespace {

std::shared_ptr<const Site> site_for(const LoadedCase& loaded) {
  require_resources(loaded.parts().problem, loaded.parts().ranks);
  check_periods(loaded.parts().problem);
  return std::make_shared<const Site>(loaded.parts().problem, loaded.parts().ranks);
}

std::vector<std::string> as_overrides(const std::map<std::string, double>& values, const Model& model) {
  std::vector<std::string> overrides;
  for (const auto& [name, value] : values) {
    const Parameter& parameter = model.parameters[model.parameter_index(name)];
    if (!parameter.admits(value)) throw InputError(parameter.refusal(value));
    overrides.push_back(fmt::format("{}={}", name, value));
  }
  return overrides;
}

/// A caller's 3 * 0.1 means the output time 0.3, and should not cost a step of 1e-17.
double snapped_to_output(double t, const std::vector<double>& times) {
  constexpr double round_off = 1e-13;
  const double gap = round_off * std::abs(t);
  const auto nearest = std::ranges::lower_bound(times, t - gap);
  return nearest != times.end() && *nearest <= t + gap ? *nearest : t;
}

/// A run that is resumed keeps the output interval that was chosen for it, even with a later end.
LoadedCase with_earlier_interval(const LoadedCase& loaded, const std::optional<Output>& output) {
  if (!output || !resumes(*output) || !loaded.parts().problem.output.has_default_times) return loaded;
  const std::string every = loaded.parts().ranks.from_root([&] {
    const std::optional<std::string> earlier = recorded_case(output->folder);
    return earlier ? parse_yaml(location_of("case.yaml", *earlier))["output"]["every"].text : "";
  });
  return every.empty() ? loaded : loaded.set({"output.every=" + every});
}

/// It also keeps the values that its rasters had.
LoadedCase with_earlier_resampling(const LoadedCase& loaded, const std::optional<Output>& output) {
  const LoadedCase::Parts& parts = loaded.parts();
  if (!output || !resumes(*output) || !was_resampled_as_formerly(parts.problem, output->folder, parts.ranks))
    return loaded;
  const auto earlier = std::make_shared<LoadedCase::Parts>(parts);
  earlier->problem.resamples_as_formerly = true;
  return LoadedCase(earlier);
}

void require_means_to_run(const LoadedCase& loaded, const RunOptions& options) {
  require_end(loaded.parts().problem);
  if (options.verifies) require_resources(loaded.parts().problem, loaded.parts().ranks, runs_to_verify);
}

} // namespace

BuiltCase::Parts::Parts(const LoadedCase& loaded, Listener& listener)
    : original_(loaded), current_(loaded), site_(site_for(loaded)) {
  start_run(std::nullopt, listener);
}

void BuiltCase::Parts::start_run(const std::optional<Calibration>& given, Listener& listener) {
  run_.reset(); // Two runs at once might not fit the memory.
  site_->work([&](const Landscape& landscape) {
    run_ = given ? std::make_unique<CaseRun>(problem(), landscape, *given, PetscOptions::applied)
                 : std::make_unique<CaseRun>(problem(), landscape, listener);
    calibration_ = run_->calibration();
  });
  time_ = problem().start;
  has_moved_ = false;
}

void BuiltCase::Parts::restart() {
  if (has_moved_) start_run(calibration_, no_listener());
}

void BuiltCase::Parts::set_parameters(const std::map<std::string, double>& values, Tolerance tolerance,
                                      Listener& listener) {
  ranks().require_same(fmt::format("{}", fmt::join(values, " ")), "the values of its parameters");
  std::map<std::string, double> all_values = values;
  all_values.insert(values_.begin(), values_.end());
  const LoadedCase earlier_case = current_;
  const std::shared_ptr<const Site> earlier_site = site_;
  try {
    current_ = original_.parts().with_parameters(as_overrides(all_values, problem().model));
    if (!site_->serves(problem())) site_ = site_for(current_);
    const Calibration unchecked{.settings = calibration_.settings};
    start_run(tolerance == Tolerance::kept ? std::optional(unchecked) : std::nullopt, listener);
  } catch (const Error&) {
    current_ = earlier_case;
    site_ = earlier_site;
    start_run(calibration_, no_listener());
    throw;
  }
  values_ = std::move(all_values);
}

void BuiltCase::Parts::look(const std::function<void(CaseRun&)>& task) const {
  site_->work([&](const Landscape&) { task(*run_); });
}

void BuiltCase::Parts::move(const std::function<void()>& task) {
  const auto share_time = [&] { time_ = ranks().max(run_ ? run_->time() : -INFINITY); };
  has_moved_ = true;
  try {
    task();
  } catch (const Error&) {
    share_time();
    throw;
  } catch (...) { // It may be this rank's alone, so no more messages can be sent.
    if (run_) time_ = run_->time();
    throw;
  }
  share_time();
}

BuiltCase::BuiltCase(const LoadedCase& loaded, Listener& listener)
    : parts_(std::make_unique<Parts>(loaded, listener)) {}
BuiltCase::BuiltCase(BuiltCase&& other) noexcept = default;
BuiltCase& BuiltCase::operator=(BuiltCase&& other) noexcept = default;
BuiltCase::~BuiltCase() = default;

void BuiltCase::set_parameters(const std::map<std::string, double>& values, Tolerance tolerance,
                               Listener& listener) {
  parts_->set_parameters(values, tolerance, listener);
}

void BuiltCase::reset() {
  parts_->restart();
}

const LoadedCase& BuiltCase::loaded() const {
  return parts_->loaded();
}

double BuiltCase::time() const {
  return parts_->time();
}

bool BuiltCase::advance(double t, const std::vector<Observer*>& observers, Listener& listener) {
  const Case& problem = parts_->problem();
  require_end(problem);
  const std::vector<double>& times = problem.output.times;
  parts_->ranks().require_same(fmt::format("{}", t), "the time to advance to");
  t = snapped_to_output(t, times);
  if (!(t >= time() && t <= times.back()))
    throw InputError(fmt::format("the case is at t = {} and ends at {}, so it cannot advance to {}; reset it "
                                 "to go back, or set a later time.end",
                                 time(), times.back(), t));
  parts_->move([&] {
    parts_->look([&](CaseRun& run) {
      const Audience audience{run.domain().ranks(), listener};
      if (run.is_fresh()) audience.notify(run.calibration().warnings());
      CallersObservers callers(observers);
      ProgressWatcher progress(run, audience);
      StopWatcher stop(listener);
      epifront::advance(run, t, {&callers, &progress, &stop});
    });
  });
  return time() == t;
}

RunResult BuiltCase::run(const RunOptions& options, Listener& listener) {
  require_means_to_run(loaded(), options);
  parts_->restart();
  RunResult result;
  parts_->move([&] {
    result =
        whole_run(parts_->problem(), parts_->site(), parts_->run(), options, {parts_->ranks(), listener});
  });
  return result;
}

RunResult LoadedCase::run(const RunOptions& options, Listener& listener) const {
  require_means_to_run(*this, options); // Before the building, which may take long.
  const LoadedCase resumed =
      with_earlier_resampling(with_earlier_interval(*this, options.output), options.output);
  return BuiltCase(resumed, listener).run(options, listener);
}

Json BuiltCase::summary() {
  std::string text;
  parts_->look(
      [&](CaseRun& run) { text = summary_json(summary_so_far(run, parts_->ranks().size(), no_listener())); });
  parts_->ranks().broadcast(text);
  return Json::parse(text);
}

std::vector<double> BuiltCase::means() {
  std::vector<double> values;
  parts_->look([&](CaseRun& run) { values = Snapshot(run).means(); });
  parts_->ranks().broadcast(values);
  return values;
}

std::vector<double> BuiltCase::field(const std::string& name) {
  std::vector<double> values;
  parts_->look([&](CaseRun& run) {
    const Frame frame = run.frame();
    values = gather_on_root(run.domain(), field_named(frame, name));
  });
  parts_->ranks().broadcast(values);
  return values;
}

Mesh BuiltCase::mesh() {
  std::vector<double> inside;
  parts_->look([&](CaseRun& run) { inside = gather_mask_on_root(run.domain()); });
  parts_->ranks().broadcast(inside);
  return mesh_of(parts_->problem().grid, inside);
}

} // namespace epifront
