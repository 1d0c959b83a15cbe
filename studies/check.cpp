// Checks a case in every cell, and describes it.
#include "postprocess/vtk_frames.hpp"
#include "solver/memory_estimate.hpp"
#include "studies/data_description.hpp"
#include "studies/loaded_parts.hpp"
#include "studies/run/case_run.hpp"
#include "studies/run/resources.hpp"
#include "studies/run/site.hpp"
#include "studies/settings/setting.hpp"
#include "text/columns.hpp"
#include "text/spelling.hpp"

#include <fmt/format.h>

namespace epifront {
namespace {

std::string mesh_text(const Grid& grid) {
  if (grid.dimension == 0) return "none (0-D)";
  std::vector<std::string> axes;
  for (int a = 0; a < grid.dimension; ++a) {
    const Axis& axis = grid.axes[a];
    axes.push_back(fmt::format("{} from {:.6g} to {:.6g} in {} cells of {:.4g}", a == 0 ? 'x' : 'y', axis.low,
                               axis.high, axis.cells, axis.spacing()));
  }
  return fmt::format("{}-D, {}", grid.dimension, joined(axes, "; "));
}

std::string side_text(const Equations& equations, int side) {
  constexpr std::array kinds{"no-flux", "open", "value", "flux", "periodic"};
  std::map<std::string, std::vector<std::string>> species_by_kind;
  for (const std::size_t s : equations.moving)
    species_by_kind[kinds[static_cast<std::size_t>(equations.boundaries[s][side].kind)]].push_back(
        equations.species[s].name);
  std::vector<std::string> parts;
  parts.reserve(species_by_kind.size());
  for (const auto& [kind, names] : species_by_kind)
    parts.push_back(kind + " for " + joined(names));
  return parts.empty() ? "no species moves" : joined(parts, "; ");
}

/// A case is often checked on one rank and then run on many, so this gives the files for both.
std::string disk_text(const Case& problem, std::array<int, 2> layout) {
  const auto use = [&](int pieces) {
    return frames_disk_use(problem.grid, pieces, problem.output.fields.size(), problem.output.times.size());
  };
  const auto [along_x, along_y] = choose_pieces(layout);
  const DiskUse here = use(along_x * along_y);
  return fmt::format("about {} of fields, in up to {} files on these ranks and {} on any number",
                     bytes_text(here.bytes), here.files, use(most_pieces).files);
}

std::string description(const Case& problem, int ranks, std::int64_t active_cells, const TextRows& data) {
  const Model& model = problem.model;
  TextRows rows{{"model", fmt::format("{}: {} species, {} parameters", model.name, model.species.size(),
                                      model.parameters.size())},
                {"mesh", mesh_text(problem.grid)}};
  if (problem.georeference)
    rows.push_back({"", "in " + problem.model.units.length + " of " + describe(*problem.georeference)});
  if (active_cells < problem.grid.cell_count())
    rows.push_back(
        {"mask", fmt::format("{} of the {} cells are inside", active_cells, problem.grid.cell_count())});
  rows.insert(rows.end(), data.begin(), data.end());
  if (!problem.events.empty())
    rows.push_back(
        {"events",
         fmt::format("{} during the run{}", problem.schedule.size(),
                     problem.has_conditional_events() ? " at set times, and others on a condition" : "")});
  const Equations equations(problem);
  for (int side = 0; side < 2 * problem.grid.dimension; ++side)
    rows.push_back(
        {side == 0 ? "boundary" : "", fmt::format("{}: {}", side_names[side], side_text(equations, side))});
  const std::size_t outputs = problem.output.times.size();
  rows.push_back({"time", problem.end ? fmt::format("from {} to {}, with {} outputs", problem.start,
                                                    *problem.end, outputs)
                                      : "no end, which a run needs"});
  const auto [along_x, along_y] = choose_layout(problem.grid, ranks);
  rows.push_back({"ranks", fmt::format("{} x {}", along_x, along_y)});
  rows.push_back({"memory", fmt::format("about {} over all ranks, and the program itself on each",
                                        bytes_text(memory_estimate(problem)))});
  if (!problem.output.fields.empty() && outputs > 0)
    rows.push_back({"disk", disk_text(problem, {along_x, along_y})});
  return in_columns(rows);
}

} // namespace

std::string LoadedCase::check(Listener& listener) const {
  const Case& problem = parts_->problem;
  const Audience audience{parts_->ranks, listener};
  check_index_width(problem);
  check_periods(problem);
  std::int64_t active_cells = problem.grid.cell_count();
  TextRows data = data_description(problem, nullptr);
  if (const auto shortage = memory_shortage(problem, audience.ranks)) {
    audience.notify(
        diagnostic(problem.mesh_where, "warning", *shortage + ". The values in its cells were not checked"));
  } else {
    Site(problem, audience.ranks).work([&](const Landscape& landscape) {
      active_cells = landscape.domain.active_cells();
      const CaseRun run(problem, landscape, listener);
      landscape.domain.ranks().on_root([&] { data = data_description(problem, &landscape); });
      audience.notify(run.warnings_on_mesh());
      audience.notify(run.forecast());
      audience.notify(run.calibration().warnings());
    });
  }
  return audience.ranks.from_root(
      [&] { return description(problem, audience.ranks.size(), active_cells, data); });
}

} // namespace epifront
