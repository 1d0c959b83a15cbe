#include "tests/support/workspace.hpp"
#include "text/json.hpp"

#include <filesystem>

namespace epifront {
namespace {

class Districts : public Workspace {
protected:
  Districts() { std::filesystem::copy(source_path("inputs/districts"), path("")); }
};

/// The sum of the pixels of synthetic_people.tif, by NumPy.
constexpr double people_of_the_districts = 141'896;

TEST_F(Districts, KeepTheirPeopleOnFinerAndCoarserMeshes) {
  for (const char* spacing : {"0.22", "5.5"}) { // The pixels are 1.1 km wide.
    for (const int ranks : {1, 3}) {
      succeed(std::string("run districts.yaml --overwrite --set time.end=1 --set 'output.fields=[]' --set "
                          "mesh.spacing=") +
                  spacing,
              ranks);
      const Columns regions = table("districts.out/regions.csv");
      const Json summary = Json::parse(read("districts.out/summary.json"));
      const double area = summary["area"];
      EXPECT_THAT(area * summary["derived"]["population"]["mean"].get<double>(),
                  is_within(1e-7, people_of_the_districts));
      for (const std::string field : {"population", "cases"})
        EXPECT_THAT(regions.at("Harbour." + field).back() + regions.at("Hills." + field).back() +
                        regions.at("Plains." + field).back(),
                    is_within(1e-7, area * table("districts.out/series.csv").at(field).back()))
            << spacing << " on " << ranks;
    }
  }
}

TEST_F(Districts, ResumeOnOtherRanksUnlessTheirWeatherHasChanged) {
  const std::string run = "run districts.yaml --set solver.dt=1 --set 'output.fields=[]' ";
  succeed(run + "--set time.end=140 -o whole");
  succeed(run + "--set time.end=70 -o parts", 3);
  const std::string weather = read("synthetic_weather.nc");
  std::string changed = weather;
  for (std::size_t byte = 1501; byte < 1525; byte += 2) // The low bytes of one of the first days.
    changed[byte] ^= 1;
  write("synthetic_weather.nc", changed);
  EXPECT_THAT(epifront(run + "--set time.end=140 -o parts --resume").err,
              testing::ContainsRegex("the values of data.(rain|kelvin) have changed"));
  write("synthetic_weather.nc", weather);
  const std::string borders = read("synthetic_districts.geojson");
  write("synthetic_districts.geojson", std::string(borders).replace(borders.find("Hills"), 5, "Downs"));
  EXPECT_THAT(epifront(run + "--set time.end=140 -o parts --resume").err,
              HasSubstr("the features in output.regions have changed"));
  write("synthetic_districts.geojson", borders);
  succeed(run + "--set time.end=140 -o parts --resume", 2);
  const Columns whole = table("whole/regions.csv");
  for (const auto& [name, values] : table("parts/regions.csv"))
    EXPECT_LT(largest_difference(values, whole.at(name)), 1e-9 * whole.at(name).back()) << name;
  EXPECT_EQ(read("parts/regions.csv").substr(0, 26), "t,Harbour.I_h,Harbour.I_m,");
}

TEST_F(Districts, AreDescribedByCheckAsTheManualShows) {
  const std::string page = read(source_path("docs/districts.md"));
  const std::string printed = succeed("check districts.yaml");
  for (const char* line : {"per km²; total 141896 in the domain, of 141896 in the file",
                           "732 times, from t = 0 (2024-01-01) to t = 731 (2026-01-01)",
                           "3 of 3 polygons near the mesh, named by shapeName: Harbour, Hills, Plains"}) {
    EXPECT_THAT(page, HasSubstr(line));
    EXPECT_THAT(printed, HasSubstr(line));
  }
  EXPECT_THAT(printed, HasSubstr("values from 295.5 to 301 K"));
  EXPECT_THAT(printed, HasSubstr("24 rows from 2024-01-01 to 2025-12-01; values from 20 to 40"));
}

using StoredRuns = Workspace;

TEST_F(StoredRuns, ResumeWithTheirRastersAsTheyWere) {
  std::filesystem::copy(source_path("tests/data/format-1-with-rasters"), path(""),
                        std::filesystem::copy_options::recursive);
  const double gain = table("results/series.csv").at("u").at(1);
  for (const int end : {4, 6})
    EXPECT_THAT(
        epifront("run case.yaml -o results --resume --set time.end=" + std::to_string(end), end / 2).err,
        HasSubstr("an earlier release began this run"));
  EXPECT_THAT(table("results/series.csv").at("u").at(6), is_within(1e-12, 6 * gain));
}

} // namespace
} // namespace epifront
