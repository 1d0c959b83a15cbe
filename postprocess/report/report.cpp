#include "postprocess/report/report.hpp"

#include "models/model_builder.hpp"
#include "postprocess/output_folder.hpp"
#include "postprocess/report/parts.hpp"
#include "postprocess/sweep_table.hpp"
#include "text/shape.hpp"

#include <set>

namespace epifront {
namespace {

// How much of the series a report holds.
constexpr std::size_t values_of_a_run = 80'000;
constexpr std::size_t values_of_a_curve = 8000;
constexpr std::size_t most_curves = 12;

using namespace report;
namespace fs = std::filesystem;

/// The case, and the units and descriptions of its names.
Json case_of(const fs::path& folder) {
  const std::optional<std::string> record = recorded_case(folder);
  if (!record) throw InputError(folder.string() + " holds no results of epifront: its case.yaml is missing");
  const Value document = parse_yaml(location_of((folder / "case.yaml").string(), *record));
  const fs::path whole_path = fs::weakly_canonical(folder / "case.yaml").parent_path();
  Json json{{"name", (whole_path.extension() == ".out" ? whole_path.stem() : whole_path.filename()).string()},
            {"model", document["model"]["name"].text},
            {"case", record->substr(0, 200'000)},
            {"labels", Json::object()},
            {"infected", Json::array()}};
  const Units units = read_units(document["model"]);
  json["units"] = {{"time", units.time}, {"times", units.times()}, {"length", units.length}};
  for (const char* section : {"species", "parameters"}) {
    for (const Value& item : document["model"][section].items) {
      json["labels"][item.key] = {{"unit", item["unit"].text.substr(0, 60)},
                                  {"description", item["description"].text.substr(0, 200)}};
      if (says_true(item["infected"])) json["infected"].push_back(item.key);
    }
  }
  // What a reader most wants to see: the front's species, or else the last infected one that does not move.
  std::string leading = document["front"]["species"].text;
  for (const Value& item : document["model"]["species"].items)
    if (document["front"].is_null() &&
        (leading.empty() || (says_true(item["infected"]) &&
                             (item.find("diffusion") == nullptr || json["infected"][0] == item.key))))
      leading = item.key;
  json["leading"] = leading;
  return json;
}

Json run_of(const fs::path& folder, std::size_t values) {
  Json json = case_of(folder);
  json["kind"] = "run";
  if (!fs::exists(folder / "summary.json"))
    throw InputError(folder.string() + " holds no run that has ended: its summary.json is missing");
  json["summary"] = read_json(folder / "summary.json");
  json["series"] = read_series(folder / "series.csv", values);
  json["front"] = read_series(folder / "front.csv", values / 4);
  json["probes"] = read_series(folder / "probes.csv", values / 2);
  return json;
}

/// A grid keeps whole rows and columns, so that it stays a grid.
Json thinned_sweep(const fs::path& path, const Json& sweep) {
  const Json header = read_table(path, [](std::size_t) { return false; });
  if (header.is_null()) throw InputError(path.string() + " is missing");
  const double most_rows = std::min(25'000.0, 300'000.0 / static_cast<double>(header["names"].size()));
  const std::vector<std::size_t> counts = sweep["counts"].empty()
                                              ? std::vector<std::size_t>{sweep["points"]}
                                              : sweep["counts"].get<std::vector<std::size_t>>();
  std::vector<std::size_t> strides(counts.size(), 1);
  const auto kept = [&](std::size_t k) { return (counts[k] + strides[k] - 1) / strides[k]; };
  while (true) {
    double rows = 1;
    std::size_t longest = 0;
    for (std::size_t k = 0; k < counts.size(); ++k) {
      rows *= static_cast<double>(kept(k));
      if (kept(k) > kept(longest)) longest = k;
    }
    if (rows <= most_rows) break;
    ++strides[longest];
  }
  return read_table(path, [&](std::size_t row) {
    for (std::size_t k = counts.size(); k-- > 0; row /= counts[k])
      if (row % counts[k] % strides[k] != 0) return false;
    return true;
  });
}

Json sweep_of(const fs::path& folder) {
  Json json = case_of(folder);
  json["kind"] = "sweep";
  const Json sweep = json["sweep"] = read_json(folder / "sweep.json");
  json["table"] = thinned_sweep(folder / "sweep.csv", sweep);
  json["correlations"] = read_table(folder / "correlations.csv");
  json["curves"] = Json::array();
  const std::size_t points = sweep["points"];
  // With every row in the table, a point's number is its row.
  const std::size_t count =
      json["table"]["columns"][0].size() == points ? std::min<std::size_t>(points, most_curves) : 0;
  for (std::size_t k = 0; k < count; ++k) {
    const std::size_t point = count == 1 ? 0 : k * (points - 1) / (count - 1);
    if (Json series = read_series(point_series_path(folder, point), values_of_a_curve); !series.is_null())
      json["curves"].push_back({{"point", point}, {"series", std::move(series)}});
  }
  return json;
}

Json wave_of(const fs::path& folder) {
  Json json = case_of(folder);
  json["kind"] = "wave";
  json["wave"] = read_json(folder / "wave.json");
  json["profile"] = read_series(folder / "profile.csv", values_of_a_run);
  if (json["profile"].is_null()) throw InputError((folder / "profile.csv").string() + " is missing");
  return json;
}

Json analysis_of(const fs::path& folder) {
  Json json = case_of(folder);
  json["kind"] = "analysis";
  json["analysis"] = read_json(folder / "analysis.json");
  json["cycle"] = read_series(folder / "disease_free.csv", values_of_a_run);
  std::vector<std::string> names{"infection_" + json["leading"].get<std::string>()};
  for (const auto& item : json["analysis"].at("sensitivity").items())
    names.push_back("dR0_d" + item.key());
  json["previews"] = read_previews(folder, names);
  return json;
}

Json fit_of(const fs::path& folder) {
  constexpr std::size_t most_draws = 2000;
  Json json = case_of(folder);
  json["kind"] = "fit";
  json["fit"] = read_json(folder / "fit.json");
  for (const std::string name : {"residuals", "curves"})
    if ((json[name] = read_table(folder / (name + ".csv"))).is_null())
      throw InputError((folder / (name + ".csv")).string() + " is missing");
  const std::size_t stride =
      1 + json["fit"].value("/posterior/draws"_json_pointer, std::size_t{0}) / most_draws;
  json["samples"] = read_table(folder / "samples.csv", [&](std::size_t row) { return row % stride == 0; });
  return json;
}

Json control_of(const fs::path& folder) {
  Json json = case_of(folder);
  json["kind"] = "control";
  json["control"] = read_json(folder / "control.json");
  for (const std::string name : {"controls", "with_control", "without_control"})
    if ((json[name] = read_series(folder / (name + ".csv"), values_of_a_run / 2)).is_null() &&
        name != "without_control")
      throw InputError((folder / (name + ".csv")).string() + " is missing");
  json["previews"] = read_previews(folder, {});
  return json;
}

Json report_of(const fs::path& folder) {
  if (holds_a_search(folder)) return control_of(folder);
  if (fs::exists(folder / "fit.json")) return fit_of(folder);
  if (fs::exists(folder / "analysis.json")) return analysis_of(folder);
  if (fs::exists(folder / "wave.json")) return wave_of(folder);
  if (fs::exists(folder / "sweep.json")) return sweep_of(folder);
  if (fs::exists(folder / "bifurcation.json")) {
    Json json = case_of(folder);
    json["kind"] = "bifurcation";
    json["bifurcation"] = read_json(folder / "bifurcation.json");
    json["branches"] = read_table(folder / "branch.csv");
    return json;
  }
  Json json = run_of(folder, values_of_a_run);
  json["regions"] = read_series(folder / "regions.csv", values_of_a_run);
  std::vector<std::string> names{json["leading"]};
  for (const Json& group : {json["summary"]["cumulative"], json["summary"]["derived"]})
    for (const auto& item : group.items())
      names.push_back(item.key());
  for (const Json& name : json["infected"])
    names.push_back(name);
  json["previews"] = read_previews(folder, names);
  return json;
}

void write_page(const fs::path& file, const std::function<Json()>& gather) {
  std::string text;
  try {
    text = page(gather());
  } catch (const Json::exception& error) {
    throw InputError("the results for " + file.string() + " are not as epifront wrote them: " + error.what());
  } catch (const fs::filesystem_error& error) {
    throw InputError(error.what());
  }
  write_file(file, text);
}

} // namespace

void write_report(const fs::path& folder) {
  write_page(folder / "report.html", [&] { return report_of(folder); });
}

void write_comparison(const std::vector<fs::path>& folders, const fs::path& file) {
  if (const auto earlier = read_if_present(file); earlier && !earlier->starts_with(page_start))
    throw InputError(file.string() +
                     " was not written by epifront and would be replaced; choose another name with -o");
  write_page(file, [&] {
    Json json{{"kind", "comparison"}, {"name", "Scenarios"}};
    std::set<std::string> names;
    for (const fs::path& folder : folders) {
      Json& run = json["runs"].emplace_back(run_of(folder, 120'000 / folders.size()));
      if (run["units"] != json["runs"][0]["units"])
        throw InputError(folder.string() + " is in other units than " + folders[0].string() +
                         ", so they cannot be compared");
      if (!names.insert(run["name"]).second) run["name"] = folder.string();
    }
    return json;
  });
}

} // namespace epifront
