#include "studies/sweep/sweep_store.hpp"

#include "postprocess/table.hpp"
#include "studies/folders.hpp"
#include "studies/sweep/point_run.hpp"
#include "text/json.hpp"
#include "text/stopwatch.hpp"

#include <fmt/format.h>
#include <numeric>
#include <sstream>

namespace epifront {
namespace {

/// sweep.json, which a sweep must match to be resumed.
std::string sweep_description(const SweepOptions& options, const SweepPlan& plan) {
  return to_text({{"format", 1},
                  {"varied", plan.names},
                  {"vary", options.vary},
                  {"samples", options.samples},
                  {"seed", options.seed},
                  {"run", options.runs},
                  {"counts", plan.counts},
                  {"points", plan.size()}});
}

/// A job that was killed as it began has left its case and nothing else.
bool holds_only_its_case(const std::filesystem::path& folder, const Case& problem) {
  const auto is_result = [](const std::filesystem::path& path) {
    return is_sweep_part(path) || path.filename() == "series.csv" || path.filename() == "branch.csv";
  };
  return recorded_case(folder) == problem.record && !holds_a_fit(folder) && !holds_a_search(folder) &&
         std::ranges::none_of(list_folder(folder), is_result);
}

void open_folder(const OutputFolder& held, const Output& output, const SweepOptions& options,
                 const Case& problem, const SweepPlan& plan) {
  const std::filesystem::path& folder = output.folder;
  const std::optional<std::string> earlier =
      resumes(output) ? read_if_present(folder / "sweep.json") : std::nullopt;
  if (!earlier) {
    const bool was_begun = resumes(output) && holds_only_its_case(folder, problem);
    held.start(was_begun ? EarlierResults::removed : earlier_results_in(output), problem.record);
    write_file(folder / "sweep.json", sweep_description(options, plan));
  } else if (*earlier != sweep_description(options, plan)) {
    throw InputError(
        fmt::format("{} holds a sweep with other --vary, --samples, --seed or --run; see its sweep.json",
                    folder.string()));
  } else if (recorded_case(folder) != problem.record) {
    throw InputError(fmt::format("{} holds a sweep of another case; see its case.yaml", folder.string()));
  } else {
    require_readable_checkpoints(folder);
  }
}

class FolderStore : public SweepStore {
public:
  /// `held` is rank 0's hold on the folder.
  FolderStore(std::unique_ptr<OutputFolder> held, SweepTable table)
      : held_(std::move(held)), table_(std::move(table)) {}

  [[nodiscard]] const std::vector<std::size_t>& pending() const override { return table_.pending(); }

  void add(std::size_t point, const SweepRow& row) override {
    constexpr double seconds_between_flushes = 0.5;
    table_.add(point, row);
    if (since_flush_.seconds() <= seconds_between_flushes) return;
    table_.flush();
    since_flush_ = {};
  }

  void secure(std::size_t point) override {
    table_.retire_checkpoint(point);
    table_.flush();
  }

  std::vector<SweepRow> finish() override { return table_.finish(); }

private:
  std::unique_ptr<OutputFolder> held_;
  SweepTable table_;
  Stopwatch since_flush_;
};

class MemoryStore : public SweepStore {
public:
  MemoryStore(std::size_t points, std::ptrdiff_t result_count, Ranks ranks)
      : pending_(points), result_count_(result_count), ranks_(std::move(ranks)) {
    std::iota(pending_.begin(), pending_.end(), 0);
  }

  [[nodiscard]] const std::vector<std::size_t>& pending() const override { return pending_; }

  void add(std::size_t point, const SweepRow& row) override {
    numbers_.insert(numbers_.end(), {static_cast<double>(point), row.failed ? 1.0 : 0.0});
    numbers_.insert(numbers_.end(), row.numbers.begin(), row.numbers.end());
    notes_ += row.note.substr(0, row.note.find('\n')) + "\n";
  }

  std::vector<SweepRow> finish() override {
    const std::vector<std::string> notes = ranks_.gather(notes_);
    auto ranks_notes = notes.begin();
    std::map<std::size_t, SweepRow> by_point;
    ranks_.hand_to_root(numbers_, [&](std::vector<double>& numbers) {
      std::istringstream lines(*ranks_notes++);
      for (auto next = numbers.begin(); next != numbers.end(); next += result_count_) {
        SweepRow& row = by_point[static_cast<std::size_t>(*next++)];
        row.failed = *next++ != 0;
        row.numbers.assign(next, next + result_count_);
        std::getline(lines, row.note);
      }
    });
    std::vector<SweepRow> rows;
    rows.reserve(by_point.size());
    for (auto& entry : by_point)
      rows.push_back(std::move(entry.second));
    return rows;
  }

private:
  std::vector<std::size_t> pending_;
  std::ptrdiff_t result_count_;
  Ranks ranks_;
  std::vector<double>
      numbers_;       ///< For each of this rank's rows: its point, whether it failed, and its results.
  std::string notes_; ///< A line for each.
};

} // namespace

std::unique_ptr<SweepStore> open_sweep_store(const SweepOptions& options, const SweepPlan& plan,
                                             const Case& problem, const std::vector<std::string>& results,
                                             const Audience& audience) {
  if (!options.output) return std::make_unique<MemoryStore>(plan.size(), std::ssize(results), audience.ranks);
  const Output& output = *options.output;
  forget_written_files();
  std::unique_ptr<OutputFolder> held;
  audience.ranks.on_root([&] {
    held = std::make_unique<OutputFolder>(output.folder);
    if (const auto& warning = held->warning()) audience.notify(*warning);
    open_folder(*held, output, options, problem, plan);
  });
  std::vector<std::string> labels(plan.size());
  for (std::size_t point = 0; point < plan.size(); ++point)
    labels[point] = csv_fields(plan.values(point));
  SweepTable table(audience.ranks, output.folder, plan.names, results, std::move(labels));
  return std::make_unique<FolderStore>(std::move(held), std::move(table));
}

} // namespace epifront
