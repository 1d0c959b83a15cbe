// A search for the best controls, from its case to its folder.
#include "inputs/case_difference.hpp"
#include "postprocess/table.hpp"
#include "postprocess/vtk_frames.hpp"
#include "studies/control/comparison.hpp"
#include "studies/control/optimal_case.hpp"
#include "studies/folders.hpp"
#include "studies/loaded_parts.hpp"
#include "studies/run/gathering.hpp"
#include "studies/run/resources.hpp"
#include "studies/run/site.hpp"

#include <fmt/format.h>

namespace epifront {
namespace {

constexpr std::size_t most_controls_compared = 8;
/// A search holds as much as this many runs, with its snapshots.
constexpr double runs_in_a_search = 7;

/// On rank 0.
void open_search_folder(const OutputFolder& folder, const OptimizeOptions& options,
                        const LoadedCase::Parts& loaded) {
  const Output& output = options.output.value();
  std::error_code absent;
  if (std::filesystem::equivalent(loaded.origin.start.source->name, output.folder / "optimal.yaml", absent))
    throw InputError("this search would replace its own case; choose another folder with -o");
  folder.require_room_for_a_search();
  const std::optional<std::string> earlier = resumes(output) ? recorded_case(output.folder) : std::nullopt;
  if (!earlier || (*earlier == loaded.problem.record && folder.holds_only_its_case()))
    return folder.start(earlier ? EarlierResults::removed : earlier_results_in(output),
                        loaded.problem.record);
  if (!holds_a_search(output.folder))
    throw InputError(output.folder.string() +
                     " holds other results than a search's; choose another folder with -o");
  if (const auto difference = case_difference(*earlier, loaded.problem.record, Sameness::for_a_search))
    throw InputError(
        fmt::format("cannot resume the search in {}: {}. Undo that, or start again with --overwrite",
                    output.folder.string(), *difference));
  if (!options.compares_strategies && is_present(output.folder / "strategies.csv"))
    throw InputError(output.folder.string() + " holds strategies, which this would drop; give --strategies "
                                              "again, or start afresh with --overwrite");
}

/// The controls that vary in space, and the burden of the whole run with and without them. There is a frame
/// for each knot of a control that varies in both.
void for_each_frame(const Workbench& bench, const Comparison& found,
                    const std::function<void(const Frame&)>& use) {
  const Domain& domain = bench.ground.landscape.domain;
  const Plan& plan = found.best.state.plan;
  const bool moves = std::ranges::any_of(
      plan.controls(), [](const Control& each) { return each.varies_in_space && each.varies_in_time; });
  for (const double t : std::span(plan.knots())
                            .first(domain.dimension() == 0 ? 0
                                   : moves                 ? plan.knots().size()
                                                           : 1)) {
    const Planes maps = control_maps(plan, domain, t);
    Frame frame{t, {}};
    std::vector<std::string> names;
    for (std::size_t k = 0; k < maps.count(); ++k)
      if (plan.controls()[k].varies_in_space)
        frame.fields.push_back({names.emplace_back(plan.controls()[k].name), &maps, k});
    frame.fields.push_back({unused_name("burden", names), &found.best.figures.burden_map, 0});
    if (found.without.burden_map.count() > 0)
      frame.fields.push_back({unused_name("burden_without", names), &found.without.burden_map, 0});
    use(frame);
  }
}

void write_search(const Workbench& bench, const Comparison& found, const OptimizeResult& result,
                  const OutputFolder* held, const std::filesystem::path& folder) {
  const Ranks& ranks = bench.audience.ranks;
  ranks.on_root([&] { held->remove_results_of_a_search(); });
  write_control_rasters(bench, found.best.state.plan, folder);
  std::optional<VtkFrames> frames;
  for_each_frame(bench, found, [&](const Frame& frame) {
    std::vector<std::string> names(frame.fields.size());
    std::ranges::transform(frame.fields, names.begin(), &Field::name);
    if (!frames) frames.emplace(bench.ground.landscape.domain, folder, names, std::vector<double>());
    frames.value().write(frame);
  });
  ranks.on_root([&] {
    for (const auto& [name, table] : result.tables)
      write_file(folder / (name + ".csv"), csv_text(table.columns, table.rows));
    if (!found.findings.strategies.empty())
      write_file(folder / "strategies.csv", strategies_csv(found.findings.strategies));
    write_file(folder / "optimal.yaml", optimal_case(bench, found.best.state.plan, found.best.figures.rtol));
    write_file(folder / "control.json", to_text(result.json));
  });
}

/// Whole on rank 0.
Frames gather_frames(const Workbench& bench, const Comparison& found) {
  const Domain& domain = bench.ground.landscape.domain;
  Frames frames;
  for_each_frame(bench, found, [&](const Frame& frame) {
    frames.times.push_back(frame.t);
    frames.fields.resize(frame.fields.size());
    for (std::size_t k = 0; k < frame.fields.size(); ++k) {
      frames.fields[k].name = frame.fields[k].name;
      std::ranges::copy(gather_on_root(domain, frame.fields[k]), std::back_inserter(frames.fields[k].values));
    }
  });
  const std::vector<double> inside = gather_mask_on_root(domain);
  frames.mesh.inside.assign(inside.begin(), inside.end());
  return frames;
}

OptimizeResult search_on(const Landscape& landscape, const Case& problem, const OptimizeOptions& options,
                         const OutputFolder* held, Listener& listener) {
  OptimizeResult result;
  std::optional<Workbench> bench;
  std::optional<SearchStore> store;
  try {
    Workbench& ready = bench.emplace(problem, landscape, listener);
    SearchStore& kept =
        store.emplace(ready, options.output ? std::optional(options.output->folder) : std::nullopt);
    if (!kept.is_empty())
      ready.audience.notify("note: going on from the work in " + options.output.value().folder.string());
    const Comparison found = compare(
        ready, kept, options.compares_strategies ? Strategies::every_subset : Strategies::all_controls);
    kept.write();
    result.json = control_json(found.findings);
    result.text = control_text(found.findings);
    result.tables = {{"controls", controls_table(found.best.state.plan)},
                     {"with_control", found.best.figures.series}};
    if (!found.without.series.rows.empty()) result.tables["without_control"] = found.without.series;
    if (options.keeps_maps && problem.grid.dimension > 0) result.maps = gather_frames(ready, found);
    if (options.output) write_search(ready, found, result, held, options.output->folder);
  } catch (const Interrupted&) {
    result.is_complete = false;
    result.made_progress = store && store->has_grown();
    if (store) store->write();
  }
  return result;
}

void share_table(Table& table, const Ranks& ranks) {
  table.columns = Json::parse(ranks.from_root([&] {
                    return Json(table.columns).dump();
                  })).get<std::vector<std::string>>();
  table.rows.resize(static_cast<std::size_t>(ranks.max(static_cast<double>(table.rows.size()))));
  for (std::vector<double>& row : table.rows)
    ranks.broadcast(row);
}

void share_frames(Frames& frames, const Grid& grid, const Ranks& ranks) {
  std::vector<double> inside(frames.mesh.inside.begin(), frames.mesh.inside.end());
  ranks.broadcast(inside);
  frames.mesh = mesh_of(grid, inside);
  ranks.broadcast(frames.times);
  frames.fields.resize(static_cast<std::size_t>(ranks.max(static_cast<double>(frames.fields.size()))));
  for (MeshField& field : frames.fields) {
    ranks.broadcast(field.name);
    ranks.broadcast(field.values);
  }
}

/// From rank 0 to all, those without cells too.
void share_result(OptimizeResult& result, const Grid& grid, const Ranks& ranks) {
  result.is_complete = !ranks.any(!result.is_complete);
  result.made_progress = !ranks.any(!result.made_progress);
  if (!result.is_complete) return;
  result.json = Json::parse(ranks.from_root([&] { return to_text(result.json); }));
  ranks.broadcast(result.text);
  for (const char* name : {"controls", "with_control", "without_control"})
    if (ranks.any(result.tables.contains(name))) share_table(result.tables[name], ranks);
  if (!ranks.any(result.maps.has_value())) return;
  Frames frames = std::move(result.maps).value_or(Frames());
  share_frames(frames, grid, ranks);
  result.maps = std::move(frames);
}

} // namespace

OptimizeResult LoadedCase::optimize(const OptimizeOptions& options, Listener& listener) const {
  const Ranks& ranks = parts_->ranks;
  const Case& problem = parts_->problem;
  const Audience audience{ranks, listener};
  ranks.require_same(fmt::format("{} {}", options.compares_strategies, options.keeps_maps),
                     "the options of the search");
  require_controls(problem, parts_->origin.start);
  if (options.compares_strategies && problem.control->controls.size() > most_controls_compared)
    throw InputError(problem.control->where, fmt::format("strategies can be compared for at most {} controls",
                                                         most_controls_compared));
  require_resources(problem, ranks, runs_in_a_search);
  const Site site(problem, ranks);
  if (site.landscape() != nullptr) audience.notify(site.landscape()->warnings);
  std::optional<OutputFolder> folder;
  if (options.output) {
    forget_written_files();
    ranks.on_root([&] { open_search_folder(folder.emplace(options.output->folder), options, *parts_); });
  }
  OptimizeResult result;
  site.work([&](const Landscape& landscape) {
    result = search_on(landscape, problem, options, folder ? &*folder : nullptr, listener);
  });
  share_result(result, problem.grid, ranks);
  if (options.output && result.is_complete) try_report(options.output->folder, audience);
  return result;
}

} // namespace epifront
