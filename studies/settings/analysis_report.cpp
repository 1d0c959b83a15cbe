#include "studies/settings/analysis_report.hpp"

#include "postprocess/geotiff.hpp"
#include "postprocess/table.hpp"
#include "postprocess/vtk_frames.hpp"
#include "studies/folders.hpp"
#include "studies/settings/setting_analysis.hpp"

#include <fmt/format.h>

namespace epifront {
namespace {

/// As the one frame of a run, so that whatever opens a run's fields opens them.
void write_analysis_maps(const std::filesystem::path& folder, const Case& problem, const Domain& domain,
                         const std::vector<NamedMap>& maps) {
  Frame frame{problem.start, {}};
  std::vector<std::string> names;
  for (const NamedMap& map : maps)
    frame.fields.push_back({names.emplace_back(map.name), &map.values, 0});
  VtkFrames(domain, folder, names, {}).write(frame);
  if (problem.georeference) write_geotiff(domain, *problem.georeference, frame.fields, folder / "maps.tif");
}

std::string cycle_csv(const Model& model, const DiseaseFreeCycle& cycle) {
  std::string text = "t," + csv_fields(model.species_names()) + "\n";
  for (std::size_t k = 0; k < cycle.times.size(); ++k)
    text += fmt::format("{},{}\n", cycle.times[k],
                        csv_fields(std::vector(cycle.means[k].begin(), cycle.means[k].end())));
  return text;
}

} // namespace

Report with_setting(Report uniform, const Case& problem, std::optional<std::size_t> invader,
                    const std::optional<Output>& output, const Audience& audience) {
  const Ranks& ranks = audience.ranks;
  const Setting setting(problem, ranks);
  std::optional<OutputFolder> held;
  MapWriter write_maps;
  if (output) {
    forget_written_files();
    ranks.on_root([&] { held.emplace(output->folder).start(earlier_results_in(*output), problem.record); });
    write_maps = std::bind_front(write_analysis_maps, output->folder);
  }
  SettingFindings found = analyse_setting(
      problem, setting, audience, {.depth = Depth::everything, .invader = invader, .write_maps = write_maps});
  if (!setting.obstacle.empty() && !setting.problem.events.empty()) {
    found.notes.emplace_back("R0, equilibria and v_min are those of the case without its events");
    audience.notify("warning: " + found.notes.back());
  }
  found.nearest = nearest_analysis(problem, setting, audience);
  add_walls(found, problem, setting, audience, output ? Haste::none : Haste::within_a_second);

  const bool has_equilibria = !uniform.json["endemic"].is_null();
  const std::string json = ranks.from_root([&] {
    add_setting_json(uniform.json, problem.model, found);
    return to_text(uniform.json);
  });
  const std::string text = ranks.from_root([&] {
    return with_setting_text(has_equilibria || !found.is_analysed() ? uniform.text : "", problem.model,
                             found);
  });
  if (output) {
    ranks.on_root([&] {
      if (found.disease_free && found.time_period)
        write_file(output->folder / "disease_free.csv", cycle_csv(problem.model, *found.disease_free));
      write_file(output->folder / "analysis.json", json);
    });
    try_report(output->folder, audience);
  }
  return {.json = Json::parse(json), .text = text};
}

} // namespace epifront
