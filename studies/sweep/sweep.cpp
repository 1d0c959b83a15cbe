// A sweep: its points shared among the ranks, and their rows brought together.
#include "studies/folders.hpp"
#include "studies/sweep/sweep_point.hpp"
#include "studies/sweep/sweep_results.hpp"
#include "studies/sweep/sweep_store.hpp"
#include "text/spelling.hpp"

#include <fmt/format.h>

namespace epifront {
namespace {

/// How far one rank got with its points.
struct ShareOutcome {
  bool is_finished = false;
  /// The next job has less to do. A failed point is tried again, so it does not count.
  bool made_progress = false;
};

ShareOutcome work_through(SweepStore& store, PointWork& work, const Audience& audience) {
  const std::vector<std::size_t>& pending = store.pending();
  const Ranks& ranks = audience.ranks;
  Progress progress{.task = Progress::Task::sweep, .points = std::ssize(pending)};
  const TaskReporter task(audience, progress);
  bool made_progress = false;
  std::vector<std::size_t> own;
  for (std::size_t k = ranks.rank(); k < pending.size(); k += ranks.size())
    own.push_back(pending[k]);
  for (std::span upcoming(own); !upcoming.empty(); upcoming = upcoming.subspan(1)) {
    const std::optional<SweepRow> row = work(upcoming);
    if (!row) return {.is_finished = false, .made_progress = made_progress || work.has_advanced_a_point()};
    store.add(upcoming.front(), *row);
    if (work.was_slow()) store.secure(upcoming.front());
    made_progress = made_progress || !row->failed;
    progress.done = std::min(progress.done + ranks.size(), progress.points);
    progress.share = static_cast<double>(progress.done) / static_cast<double>(progress.points);
    task.report(progress);
  }
  return {.is_finished = true, .made_progress = made_progress};
}

/// On rank 0.
void conclude(const SweepRows& sweep, const SweepOptions& options, SweepResult& result) {
  if (options.output && sweep.rows.size() != sweep.plan.size())
    throw RunError(fmt::format("only {} of the {} points reached {}; all ranks must share that folder",
                               sweep.rows.size(), sweep.plan.size(), options.output->folder.string()));
  if (options.keeps_table) result.table = sweep.table();
  if (options.samples == 0) {
    result.text = sweep.overview();
    return;
  }
  const SweepCorrelations correlations(sweep);
  if (options.output) write_file(options.output->folder / "correlations.csv", correlations.csv());
  result.correlations = correlations.json();
  result.text = correlations.text();
}

void share_from_root(Json& json, const Ranks& ranks) {
  if (ranks.size() > 1) json = Json::parse(ranks.from_root([&] { return to_text(json); }));
}

void warn_of_failed_points(const std::vector<SweepRow>& rows, const SweepOptions& options,
                           const Audience& audience) {
  const auto first = std::ranges::find_if(rows, &SweepRow::failed);
  if (first == rows.end()) return;
  audience.notify(fmt::format("warning: {} of the {} points failed, and {} marks them. The first: {}",
                              std::ranges::count_if(rows, &SweepRow::failed), rows.size(),
                              options.output ? "sweep.csv" : "the table", first->note));
}

} // namespace

SweepResult LoadedCase::sweep(const SweepOptions& options, Listener& listener) const {
  const Case& problem = parts_->problem;
  const Ranks& ranks = parts_->ranks;
  const Audience audience{ranks, listener};
  ranks.require_same(fmt::format("{} {} {}", joined(options.vary), options.samples, options.seed),
                     "the points");
  warn_of_what_analysis_omits(problem, audience);
  const SweepPlan plan(options, problem.model);
  PointWork work(options, plan, *parts_, listener);
  const std::unique_ptr<SweepStore> store =
      open_sweep_store(options, plan, problem, work.columns(), audience);
  if (store->pending().size() < plan.size())
    audience.notify(fmt::format("note: {} of the {} points are already finished",
                                plan.size() - store->pending().size(), plan.size()));
  ShareOutcome share;
  ranks.together([&] { share = work_through(*store, work, audience); });
  const std::vector<SweepRow> rows = store->finish();

  SweepResult result;
  result.is_complete = !ranks.any(!share.is_finished);
  result.made_progress = ranks.any(share.made_progress);
  result.points = plan.size();
  result.finished = static_cast<std::size_t>(ranks.max(static_cast<double>(rows.size())));
  if (!result.is_complete) return result;
  ranks.on_root([&] { conclude({plan, work.columns(), rows}, options, result); });
  share_from_root(result.table, ranks);
  share_from_root(result.correlations, ranks);
  ranks.broadcast(result.text);
  if (options.output) try_report(options.output->folder, audience);
  warn_of_failed_points(rows, options, audience);
  return result;
}

} // namespace epifront
