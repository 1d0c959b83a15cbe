#include "studies/run/whole_run.hpp"

#include "studies/run/observers.hpp"
#include "studies/run/recorder.hpp"
#include "studies/run/run_folder.hpp"
#include "studies/run/run_reproduction.hpp"
#include "studies/run/verify.hpp"

#include <fmt/format.h>

namespace epifront {
namespace {

using Status = RunResult::Status;

Summary with_analysis(Summary summary, const CaseRun& run, int ranks_given, Listener& listener) {
  summary.ranks = ranks_given;
  add_reproduction(run.problem(), {run.domain().ranks(), listener}, summary);
  return summary;
}

/// The part of the ranks that have cells.
class RunConductor {
public:
  RunConductor(CaseRun& run, const Landscape& landscape, const RunOptions& options, const Audience& all)
      : run_(run), problem_(run.problem()), landscape_(landscape),
        options_(options), audience_{landscape.domain.ranks(), all.listener}, ranks_given_(all.ranks.size()) {
  }

  Status conduct(Recorder& recorder) {
    const std::vector<std::string> forecast = run_.forecast();
    if (options_.output) {
      folder_ = std::make_unique<RunFolder>(options_, *options_.output, landscape_, run_, audience_.listener);
      if (folder_->has_nothing_to_do()) return Status::already_complete;
    }
    audience_.notify(run_.warnings_on_mesh());
    audience_.notify(forecast);
    const bool is_complete = advance_or_record_failure(recorder);
    summary_ = summary_so_far(run_, ranks_given_, audience_.listener);
    if (is_complete) warn_of_unused_options();
    for (std::size_t k = problem_.warnings.size() + run_.warnings_on_mesh().size();
         k < summary_.warnings.size(); ++k)
      audience_.notify(summary_.warnings[k]);
    if (const auto note = run_.calibration().note(summary_.t); note && !options_.verifies)
      audience_.notify(*note);
    save_summary();
    if (!is_complete) return Status::stopped;
    return options_.verifies ? verify_run() : Status::completed;
  }

  [[nodiscard]] const Summary& summary() const { return summary_; }

private:
  bool advance_to_end(Recorder& recorder) {
    CheckpointTimer timer(problem_.checkpoint_seconds);
    CallersObservers callers(options_.observers);
    ProgressWatcher progress(run_, audience_);
    StopWatcher stop(audience_.listener);
    std::vector<RunObserver*> observers{&recorder, &callers, &progress, &stop};
    if (folder_) observers.insert(observers.begin(), {folder_.get(), &timer});
    const bool is_complete = advance(run_, problem_.output.times.back(), observers);
    if (is_complete && folder_) folder_->close();
    return is_complete;
  }

  bool advance_or_record_failure(Recorder& recorder) {
    try {
      return advance_to_end(recorder);
    } catch (const Error& failure) {
      Error::Details details = failure.details();
      if (!details.time) details.message += fmt::format(". The run failed at t = {:.9g}", run_.time());
      details.time = details.time.value_or(run_.time());
      try {
        summary_ = with_analysis(run_.summarise("failed"), run_, ranks_given_, audience_.listener);
        summary_.error = details.message;
        save_summary();
      } catch (const Error& also) {
        audience_.notify(also.what());
      }
      throw_error(std::move(details));
    }
  }

  void warn_of_unused_options() {
    for (const std::string& option : unused_petsc_options())
      summary_.warnings.push_back(fmt::format("warning: PETSc did not use the option {} with the method '{}'",
                                              option, summary_.method));
  }

  Status verify_run() {
    summary_.verification =
        verify(problem_, landscape_, run_.calibration().settings, summary_, audience_.listener);
    if (!summary_.verification) {
      if (folder_) folder_->checkpoint(run_); // A later job can then verify the run without repeating it.
      return Status::stopped_verifying;
    }
    for (const std::string& warning : summary_.verification->warnings())
      audience_.notify(summary_.warnings.emplace_back(warning));
    save_summary();
    return Status::completed;
  }

  void save_summary() const {
    if (!folder_) return;
    audience_.ranks.on_root([&] { write_file(folder_->path() / "summary.json", summary_json(summary_)); });
    try_report(folder_->path(), audience_);
  }

  CaseRun& run_;
  const Case& problem_;
  const Landscape& landscape_;
  const RunOptions& options_;
  Audience audience_;
  int ranks_given_;
  std::unique_ptr<RunFolder> folder_;
  Summary summary_;
};

} // namespace

Summary summary_so_far(CaseRun& run, int ranks_given, Listener& listener) {
  const bool is_at_end = run.time() == run.problem().end;
  return with_analysis(is_at_end ? run.complete() : run.summarise("stopped"), run, ranks_given, listener);
}

RunResult whole_run(const Case& problem, const Site& site, CaseRun* run, const RunOptions& options,
                    const Audience& audience) {
  const Ranks& ranks = audience.ranks;
  if (site.ranks_used() < ranks.size())
    audience.notify(
        fmt::format("note: this case has work for only {} of the {} ranks", site.ranks_used(), ranks.size()));
  Recorder recorder(problem, options.keep, ranks);
  Status status = Status::completed;
  Summary summary;
  site.work([&](const Landscape& landscape) {
    RunConductor conductor(*run, landscape, options, audience);
    status = conductor.conduct(recorder);
    summary = conductor.summary();
    recorder.after_run(*run);
  });

  RunResult result;
  result.status = static_cast<Status>(ranks.max(static_cast<double>(status)));
  const bool was_run = result.status != Status::already_complete;
  result.summary = Json::parse(ranks.from_root([&] {
    return was_run || !options.output ? summary_json(summary)
                                      : read_file(options.output->folder / "summary.json");
  }));
  result.text = ranks.from_root([&] { return was_run ? summary_text(summary) : ""; });
  result.wrote_fields = options.output && !problem.output.fields.empty();
  recorder.hand_over(result);
  return result;
}

} // namespace epifront
