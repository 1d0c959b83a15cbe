#include "studies/run/recorder.hpp"

#include "studies/run/gathering.hpp"
#include "studies/run/resources.hpp"
#include "studies/run/run_tables.hpp"

#include <fmt/format.h>

namespace epifront {
namespace {

using Keep = RunOptions::Keep;

void require_room_for_frames(const Case& problem, const Ranks& ranks) {
  constexpr double share_for_frames = 0.5; // The run and the caller need the rest.
  const double needed = sizeof(double) * static_cast<double>(problem.grid.cell_count()) *
                        static_cast<double>(problem.output.fields.size() * problem.output.times.size());
  if (needed == 0) return;
  const double available = share_for_frames * memory_per_rank(ranks);
  if (needed > available)
    throw InputError(
        fmt::format("keeping every frame in memory would take {} on each rank, and there is room "
                    "for {}; give the run an output folder, or ask for fewer output.fields or "
                    "a longer output.every",
                    bytes_text(needed), bytes_text(available)));
}

} // namespace

Recorder::Recorder(const Case& problem, Keep keep, Ranks ranks)
    : problem_(problem), keep_(keep), ranks_(std::move(ranks)), tables_(table_headings(problem).size()) {
  if (keep != Keep::frames) return;
  require_room_for_frames(problem, ranks_);
  for (const std::string& name : problem.output.fields) {
    fields_.push_back({name, {}});
    if (ranks_.is_root())
      fields_.back().values.reserve(problem.grid.cell_count() * problem.output.times.size());
  }
}

void Recorder::at_output(CaseRun& run) {
  if (keep_ == Keep::summary) return;
  const auto append = [](std::vector<double>& list, const std::vector<double>& more) {
    list.insert(list.end(), more.begin(), more.end());
  };
  const Frame frame = run.frame();
  times_.push_back(frame.t);
  const std::vector<std::vector<double>> rows = table_rows(run, frame);
  for (std::size_t k = 0; k < rows.size(); ++k)
    append(tables_[k], rows[k]);
  for (MeshField& field : fields_)
    append(field.values, gather_on_root(run.domain(), field_named(frame, field.name)));
}

void Recorder::after_run(CaseRun& run) {
  if (keep_ != Keep::frames) return;
  inside_ = gather_mask_on_root(run.domain());
  if (run.time() < problem_.output.times.back()) return;
  for (const Field& map : run.maps())
    maps_.push_back({map.name, gather_on_root(run.domain(), map)});
}

void Recorder::hand_over(RunResult& result) {
  if (keep_ == Keep::summary) return;
  ranks_.broadcast(times_);
  share_tables(result);
  if (keep_ == Keep::frames) share_frames(result);
}

void Recorder::share_tables(RunResult& result) {
  const std::vector<TableHeading> headings = table_headings(problem_);
  for (std::size_t k = 0; k < headings.size(); ++k) {
    ranks_.broadcast(tables_[k]);
    Table& table = result.tables[headings[k].name];
    table.columns = headings[k].columns;
    const std::ptrdiff_t width = std::ssize(table.columns) - 1;
    auto first = tables_[k].begin();
    for (const double t : times_) {
      std::vector<double>& row = table.rows.emplace_back(1, t);
      row.insert(row.end(), first, first + width);
      first += width;
    }
  }
}

void Recorder::share_frames(RunResult& result) {
  ranks_.broadcast(inside_);
  maps_.resize(static_cast<std::size_t>(ranks_.max(static_cast<double>(maps_.size()))));
  for (std::vector<MeshField>* group : {&fields_, &maps_}) {
    for (MeshField& field : *group) {
      ranks_.broadcast(field.name);
      ranks_.broadcast(field.values);
    }
  }
  result.frames = {.mesh = mesh_of(problem_.grid, inside_),
                   .times = times_,
                   .fields = std::move(fields_),
                   .maps = std::move(maps_)};
}

} // namespace epifront
