#include "tests/support/map_files.hpp"

#include <fmt/format.h>
#include <numbers>

namespace epifront {
namespace {

using testing::ElementsAre;

std::string box_ring(double west, double south, double east, double north) {
  return fmt::format("[[{0}, {1}], [{2}, {1}], [{2}, {3}], [{0}, {3}], [{0}, {1}]]", west, south, east,
                     north);
}

std::string geometry_of(const std::string& type, const std::string& coordinates) {
  return fmt::format(R"({{"type": "{}", "coordinates": {}}})", type, coordinates);
}

std::string box_of(double west, double south, double east, double north) {
  return geometry_of("Polygon", "[" + box_ring(west, south, east, north) + "]");
}

/// Of a degree of longitude between two latitudes on WGS 84, in km².
double area_of_a_degree(double south, double north) {
  constexpr double e = 0.0818191908426;
  const auto q = [&](double latitude) {
    const double sine = std::sin(latitude * std::numbers::pi / 180);
    return sine / (1 - e * e * sine * sine) + std::atanh(e * sine) / e;
  };
  return 6378.137 * 6378.137 * (1 - e * e) / 2 * (q(north) - q(south)) * std::numbers::pi / 180;
}

class Borders : public MapFiles {
protected:
  Borders() {
    write_geojson("a.geojson", {{R"("code": "x1", "name": "Bo", "pop": 60, "rate": 2)", box_of(0, 0, 1.5, 2)},
                                {R"("code": "x2", "name": "=Kénéma, \"east\"", "pop": 100, "rate": 4)",
                                 box_of(1.5, 0, 6.5, 2)}});
  }

  std::map<std::string, double> totals(const std::string& entry, const std::string& regions,
                                       const Overrides& more = {}) {
    Overrides overrides{"output.regions=" + regions, "initial.u=x"};
    overrides.insert(overrides.end(), more.begin(), more.end());
    std::map<std::string, double> found;
    for (const Summary::Regional& region : simulate(case_of(entry, strip), overrides).summary.regions)
      found[region.name] = region.totals.at(0).second;
    return found;
  }

  const std::string in_mesh = "vector: a.geojson, crs: km";
  const std::string strip = "x: [0, 4], y: [0, 2], cells: [4, 1]";
};

TEST_F(Borders, GiveSharesValuesAndCounts) {
  EXPECT_THAT(cells(in_mesh + ", rows: {name: Bo}", strip), ElementsAre(1, 0.5, 0, 0));
  EXPECT_THAT(cells(in_mesh + ", rows: {CODE: [x1, x2]}", strip), ElementsAre(1, 1, 1, 1));
  EXPECT_THAT(cells(in_mesh + ", field: rate", strip), ElementsAre(2, 3, 4, 4));
  EXPECT_THAT(cells(in_mesh + ", field: rate, rows: {name: Bo}, fill: 0", strip), ElementsAre(2, 1, 0, 0));
  // Half of the second district lies beyond the mesh, with half of its people.
  EXPECT_LT(largest_difference(cells(in_mesh + ", field: pop, resample: sum", strip), {40, 30, 20, 20}),
            1e-12);
  EXPECT_THAT(refusal(in_mesh + ", field: rate, rows: {name: Bo}", strip),
              HasSubstr("no feature with a value in the cell (2, 0)"));
  EXPECT_THAT(refusal(in_mesh + ", rows: {name: Boo}", strip), HasSubstr("did you mean 'Bo'"));
  EXPECT_THAT(refusal(in_mesh + ", field: popul", strip), HasSubstr("has no column 'popul'"));
  EXPECT_THAT(refusal("vector: a.geojson", strip), HasSubstr("'crs: km'"));
  EXPECT_THAT(refusal("vector: /vsimem/a.geojson", strip), HasSubstr("local files only"));
}

TEST_F(Borders, ServeAsMasksAndAsTheRegionsOfEvents) {
  const std::string bo = in_mesh + ", rows: {name: Bo}";
  EXPECT_THAT(cells(bo, strip + ", mask: map", {"initial.u=7"}), ElementsAre(7, 7, 0, 0));
  EXPECT_THAT(cells(bo, strip, {"initial.u=7", "events=[{at: 0.5, where: map > 0.5, set: {u: 1}}]"}),
              ElementsAre(1, 7, 7, 7));
}

TEST_F(Borders, WithHolesOverlapsAndTwistsHaveTheirTrueArea) {
  const std::string square = "x: [0, 9], y: [0, 9], cells: [7, 11]";
  const std::vector<std::pair<std::vector<std::string>, double>> cases{
      {{geometry_of("Polygon", "[" + box_ring(1, 1, 6, 6) + ", " + box_ring(2, 2, 3.5, 4) + "]")}, 22},
      {{box_of(1, 1, 4, 4), box_of(3, 3, 5, 5), "null"}, 12},
      {{geometry_of("MultiPolygon", "[[" + box_ring(4, 4, 1, 1) + "], [" + box_ring(3, 3, 5, 5) + "]]")}, 12},
      {{geometry_of("Polygon", "[[[1, 1, 9], [5, 5, 9], [5, 1, 9], [1, 5, 9], [1, 1, 9]]]")}, 8},
      {{box_of(-1e4, -1e4, 1e4, 2.5)}, 22.5}};
  for (const auto& [geometries, area] : cases) {
    std::vector<std::array<std::string, 2>> features;
    for (const std::string& geometry : geometries)
      features.push_back({"", geometry});
    write_geojson("a.geojson", features);
    EXPECT_THAT(integral(in_mesh, square), is_within(1e-12, area)) << geometries[0];
  }
}

TEST_F(Borders, OnTheEarthHaveTheirAreaInEveryFormat) {
  NEEDS("command -v ogr2ogr");
  write_geojson("a.geojson", {{R"("name": "Bo")", box_of(-12, 7.5, -11.5, 8)}});
  ASSERT_EQ(shell("ogr2ogr -t_srs EPSG:32629 a.shp a.geojson && ogr2ogr a.shp.zip a.shp && ogr2ogr -nln one "
                  "a.gpkg a.geojson && "
                  "ogr2ogr -update -nln two a.gpkg a.shp && iconv -t UTF-16 a.geojson > wide.json")
                .status,
            0);
  for (const char* entry : {"vector: a.geojson", "vector: a.shp", "vector: a.shp.zip",
                            "vector: a.gpkg, layer: two", "vector: wide.json"})
    EXPECT_THAT(integral(entry, "vector: a.geojson, spacing: 3"),
                is_within(1e-4, area_of_a_degree(7.5, 8) / 2))
        << entry;
  EXPECT_THAT(refusal("vector: a.gpkg", "vector: map, spacing: 3"), HasSubstr("'layer': one, two"));
  for (const std::string& fiji :
       {box_of(179.75, -17, -179.75, -16.5),
        geometry_of("MultiPolygon", "[[" + box_ring(179.75, -17, 180, -16.5) + "], [" +
                                        box_ring(-180, -17, -179.75, -16.5) + "]]")}) {
    write_geojson("fiji.geojson", {{"", fiji}});
    EXPECT_THAT(integral("vector: fiji.geojson", "vector: map, spacing: 3"),
                is_within(1e-4, area_of_a_degree(-17, -16.5) / 2));
  }
}

TEST_F(Borders, OfPointsAndLinesMarkCellsOrTakeABuffer) {
  write_geojson("a.geojson", {{R"("pop": 5)", geometry_of("Point", "[1.2, 1]")},
                              {R"("pop": 7)", geometry_of("Point", "[1.7, 1]")},
                              {R"("pop": 9)", geometry_of("Point", "[40, 1]")}});
  EXPECT_THAT(cells(in_mesh, strip), ElementsAre(0, 1, 0, 0));
  EXPECT_THAT(cells(in_mesh + ", resample: sum", strip), ElementsAre(0, 2, 0, 0));
  EXPECT_THAT(cells(in_mesh + ", field: pop, resample: density", strip), ElementsAre(0, 6, 0, 0));
  EXPECT_THAT(integral(in_mesh + ", rows: {pop: 5}, buffer: 1", strip), is_within(2e-4, std::numbers::pi));
  write_geojson("a.geojson", {{"", geometry_of("LineString", "[[-9, 1], [9, 1]]")}});
  EXPECT_THAT(refusal(in_mesh, strip), HasSubstr("is a line"));
  EXPECT_THAT(integral(in_mesh + ", buffer: 0.25", strip), is_within(1e-12, 2));
  write_geojson("a.geojson", {{R"("pop": -999)", box_of(0, 0, 1, 1)}, {R"("pop": 3)", box_of(1, 0, 2, 1)}});
  EXPECT_THAT(refusal(in_mesh + ", field: pop", strip), HasSubstr("'missing: -999'"));
}

TEST_F(Borders, GiveARegionForEachFeature) {
  using Totals = std::map<std::string, double>;
  // The cells hold 0.5, 1.5, 2.5 and 3.5, on 2 km² each.
  const Totals districts{{"Bo", 2.5}, {"=Kénéma, \"east\"", 13.5}};
  EXPECT_EQ(totals(in_mesh, "map"), districts);
  EXPECT_EQ(totals(in_mesh, "{all: map}"), districts);
  EXPECT_EQ(totals(in_mesh + ", label: code", "{x1: x < 1, all: map}"),
            (Totals{{"x1", 1}, {"all.x1", 2.5}, {"all.x2", 13.5}}));
  EXPECT_EQ(totals(in_mesh + ", rows: {name: Bo}", "{bo: map, rest: 1 - map}"),
            (Totals{{"bo", 2.5}, {"rest", 13.5}}));
  EXPECT_EQ(totals(in_mesh, "{whole: 1*map}", {"mesh.mask=x > 1"}), (Totals{{"whole", 15}}));
  EXPECT_THAT(refusal(in_mesh, strip, {"output.regions={a: x}"}), HasSubstr("from 0 to 1, but this is 1.5"));
  EXPECT_THAT(error_of([] { make_case("fisher-kpp", {"output.regions={a: 1}"}); }),
              HasSubstr("needs a mesh"));
}

TEST_F(Borders, ShareOutThePeopleOfARasterThatIsClippedToThem) {
  // 10 people on each km², and none known beyond the districts.
  write_geojson("a.geojson",
                {{R"("name": "A")", box_of(1, 1, 8, 12)}, {R"("name": "B")", box_of(8, 1, 14, 12)}});
  write_tiff("people.tif", {15,
                            13,
                            {0, 1, 0, 13, 0, -1},
                            "",
                            [](int i, int j) { return i % 14 == 0 || j % 12 == 0 ? -1 : 10; },
                            -1});
  const Overrides by_district{"data.districts={crs: km, vector: " + path("a.geojson").string() + "}",
                              "output.regions=districts"};
  for (const char* mesh :
       {"raster: map, spacing: 2.5", "raster: map, spacing: 6", "vector: districts, spacing: 3"}) {
    const Summary summary =
        simulate(case_of("raster: people.tif, crs: km, resample: density", mesh), by_district).summary;
    EXPECT_THAT(summary.regions.at(0).totals[0].second, is_within(1e-12, 770)) << mesh;
    EXPECT_THAT(summary.regions.at(1).totals[0].second, is_within(1e-12, 660)) << mesh;
  }
  write_geojson("a.geojson",
                {{R"("name": "A")", box_of(1, 1, 8, 12)}, {R"("name": "B")", box_of(8, 1, 13.35, 12)}});
  EXPECT_THAT(warnings("raster: people.tif, crs: km, resample: density", "raster: map", by_district),
              HasSubstr("5% of 'map' in the domain lies in none"));
}

TEST_F(Borders, AreNotGuessedAt) {
  write_geojson("a.geojson", {{R"("v": "1,125", "on": true)", box_of(0, 0, 2, 2)},
                              {R"("v": "1,250", "on": false)", box_of(2, 0, 4, 2)}});
  EXPECT_THAT(refusal(in_mesh + ", field: v", strip), HasSubstr("'decimal: comma'"));
  EXPECT_THAT(cells(in_mesh + ", field: v, decimal: comma", strip), ElementsAre(1.125, 1.125, 1.25, 1.25));
  EXPECT_THAT(cells(in_mesh + ", rows: {on: true}", strip), ElementsAre(1, 1, 0, 0));
  NEEDS("command -v ogr2ogr");
  ASSERT_EQ(
      shell(
          "mkdir in && ogr2ogr in/a.shp a.geojson && rm in/a.prj && /usr/bin/python3 -m zipfile -c in.zip in")
          .status,
      0);
  EXPECT_THAT(refusal("vector: in.zip", "vector: map, spacing: 1"), HasSubstr("'crs: EPSG:4326'"));
  EXPECT_EQ(integral("vector: in.zip, crs: km", "vector: map, spacing: 1"), 8);
}

} // namespace
} // namespace epifront
