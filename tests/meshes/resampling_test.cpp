#include "meshes/geodata/coverage.hpp"
#include "tests/support/map_files.hpp"
#include "text/files.hpp"

#include <fmt/format.h>
#include <numeric>
#include <random>

namespace epifront {
namespace {

using testing::Each;
using testing::ElementsAre;

/// By cutting the polygon along each side of the square in turn, which is another method than Coverage's.
double area_in_square(std::vector<Point> ring, int column, int row) {
  for (const auto& [axis, edge, sign] :
       {std::tuple(0, column, 1), {0, column + 1, -1}, {1, row, 1}, {1, row + 1, -1}}) {
    std::vector<Point> kept;
    for (std::size_t k = 0; k < ring.size(); ++k) {
      const Point from = ring[k];
      const Point to = ring[(k + 1) % ring.size()];
      const double from_depth = sign * (from[axis] - edge);
      const double to_depth = sign * (to[axis] - edge);
      if (from_depth >= 0) kept.push_back(from);
      if (const double share = from_depth / (from_depth - to_depth); (from_depth >= 0) != (to_depth >= 0))
        kept.push_back({std::lerp(from[0], to[0], share), std::lerp(from[1], to[1], share)});
    }
    ring = kept;
  }
  return signed_area(ring);
}

TEST(Properties, OfCoverageHoldForRandomPolygons) {
  std::mt19937 random(14);
  std::uniform_real_distribution<double> place(-4, 9);
  const Window window{-1, 1, 7, 5};
  for (int trial = 0; trial < 2000; ++trial) {
    std::vector<Point> ring(3 + random() % 6);
    for (Point& point : ring) // Corners often lie on the lattice.
      for (double& coordinate : point)
        coordinate = random() % 3 == 0 ? std::round(place(random)) : place(random);
    Coverage coverage;
    coverage.reset(window);
    coverage.add_ring(ring);
    const std::span<const double> areas = coverage.areas();
    for (int k = 0; k < std::ssize(areas); ++k)
      ASSERT_NEAR(areas[k],
                  area_in_square(ring, window.first_column + k % window.columns,
                                 window.first_row + k / window.columns),
                  1e-12)
          << trial;
  }
}

using Resampled = MapFiles;

TEST_F(Resampled, FilesOfProvidersGiveTheirValues) {
  const std::string west = "raster: PROVIDERS/west.tif";
  EXPECT_THAT(cells("raster: PROVIDERS/two.nc, variable: tp", "raster: map"), Each(1));
  EXPECT_THAT(cells("raster: PROVIDERS/lon_lat.nc, resample: nearest", west), Each(88.5));
  EXPECT_THAT(cells("raster: PROVIDERS/global360.nc", west), Each(300));
  EXPECT_THAT(refusal("raster: PROVIDERS/two_codes.nc", west), HasSubstr("has nodata in the cell"));
  EXPECT_THAT(cells("raster: PROVIDERS/two_codes.nc, fill: 1", west), Each(1));
  EXPECT_THAT(
      cells("raster: PROVIDERS/untagged.tif, missing: -9999", "raster: PROVIDERS/ones.tif, spacing: 4"),
      ElementsAre(10));
  EXPECT_THAT(cells("raster: PROVIDERS/sparse.tif, fill: 0", "raster: PROVIDERS/ones.tif, spacing: 4"),
              ElementsAre(6.25));
  EXPECT_THAT(cells("raster: PROVIDERS/sparse.tif", "raster: PROVIDERS/ones.tif, spacing: 4"),
              ElementsAre(100));
  EXPECT_THAT(cells("raster: PROVIDERS/count.tif, resample: sum", "raster: map, spacing: 0.5"),
              ElementsAre(50, 50, 50, 50));
  EXPECT_THAT(cells("raster: PROVIDERS/count.tif, resample: density", "raster: map, spacing: 0.5"),
              Each(200));
  EXPECT_THAT(cells("raster: PROVIDERS/classes.tif, resample: mode", "raster: map, spacing: 2"),
              ElementsAre(10));
  EXPECT_THAT(warnings("raster: PROVIDERS/classes.tif", "raster: map, spacing: 2"),
              HasSubstr("'resample: mode'"));
  EXPECT_EQ(warnings("raster: PROVIDERS/classes.tif", "raster: map"), "");
}

TEST_F(Resampled, CodesStopTheRunUntilTheyAreSettled) {
  EXPECT_THAT(refusal("raster: PROVIDERS/untagged.tif", "raster: map"),
              testing::ContainsRegex("'missing: -9999'.*'missing: none'"));
  EXPECT_EQ(integral("raster: PROVIDERS/untagged.tif, missing: none", "raster: map"), 15 * 10 - 9999);
  const auto with_corner = [&](double corner, double others) {
    write_tiff("a.tif", {4, 4, {0, 1, 0, 4, 0, -1}, "", [=](int i, int j) {
                           return i + j == 0 ? corner : others * i;
                         }});
  };
  for (const double code : {-999.0, -99.9, -32768.0, 9999.0, 65535.0, 1e20, -3.4028234663852886e38}) {
    with_corner(code, 10);
    EXPECT_THAT(refusal("raster: a.tif", "x: [0, 4], y: [0, 4], spacing: 2"), HasSubstr("looks like a code"))
        << code;
    EXPECT_EQ(integral("raster: a.tif", "x: [0, 4], y: [0, 4], spacing: 1, mask: y < 3"), 180) << code;
  }
  with_corner(-999, -300); // A depth among depths.
  EXPECT_EQ(integral("raster: a.tif", "raster: map"), -999 - 300 * 24);
  with_corner(999, 320);
  EXPECT_EQ(integral("raster: a.tif", "raster: map"), 999 + 320 * 24);
}

TEST_F(Resampled, CountsKeepTheirTotalOnAnyMesh) {
  const auto people = [](int i, int j) {
    return (i * 7 + j * j) % 11 == 0 ? -1.0 : (i * j) % 13 == 1 ? 5000.0 : i + 0.5;
  };
  double total = 0;
  for (int k = 0; k < 23 * 17; ++k)
    total += std::max(0.0, people(k % 23, k / 23));
  const std::vector<std::pair<std::string, std::array<double, 6>>> places{
      {"EPSG:4326", {-13, 0.01, 0, 9, 0, -0.01}},
      {"EPSG:4326", {179.9, 0.01, 0, -17, 0, 0.01}},
      {"EPSG:4326", {347, 0.02, 0, 62, 0, -0.01}},
      {"EPSG:3857", {3e6, 2000, 0, 8e6, 0, -2000}},
      {"EPSG:32636", {5e5, 800, 600, 1e6, 600, -800}}};
  for (const auto& [crs, transform] : places) {
    write_tiff("people.tif", {23, 17, transform, crs, people, -1});
    for (const double spacing : {0.22, 5.5, 100.0}) {
      const std::string mesh = fmt::format("raster: map, spacing: {}", spacing);
      EXPECT_THAT(integral("raster: people.tif, resample: density", mesh), is_within(1e-7, total))
          << crs << " " << spacing;
      const std::vector<double> counts = cells("raster: people.tif, resample: sum", mesh);
      EXPECT_THAT(std::reduce(counts.begin(), counts.end()), is_within(1e-7, total)) << crs << " " << spacing;
    }
  }
  write_tiff("land.tif", {23, 17, places.back().second, "EPSG:32636", [](int, int) { return 1; }});
  EXPECT_THAT(warnings("raster: people.tif, resample: density, fill: 0", "raster: land.tif, spacing: 5.5"),
              HasSubstr("the domain holds"));
  // The pixels are 1 km², so an average with no people in the holes integrates to the same.
  EXPECT_THAT(integral("raster: people.tif, fill: 0", "x: [490, 540], y: [970, 1030], cells: [13, 9]"),
              is_within(1e-9, total));
}

TEST_F(Resampled, HolesOfEveryKindAreLeftOut) {
  const std::array<double, 6> transform{0, 1, 0, 2, 0, -1};
  const std::string one_cell = "x: [0, 2], y: [0, 2], cells: [1, 1]";
  write_tiff("nan.tif",
             {2, 2, transform, "",
              [](int i, int j) { return j == 0 ? (i == 0 ? NAN : -9999.0) : 2.0 + 2 * i; }, -9999});
  EXPECT_THAT(cells("raster: nan.tif", one_cell), ElementsAre(3));
  write_tiff("alpha.tif", {2,
                           2,
                           transform,
                           "",
                           [](int i, int j) { return 1 + i + 2 * j; },
                           {},
                           [](int i, int) { return i == 1; }});
  EXPECT_THAT(cells("raster: alpha.tif", one_cell), ElementsAre(3));
  EXPECT_THAT(cells("raster: alpha.tif, fill: 0, resample: bilinear", one_cell), ElementsAre(1.5));
  write_tiff("strip.tif", {1, 3, {30, 0.01, 0, 1, 0, -0.01}, "EPSG:4326", [](int, int) { return 7; }});
  EXPECT_THAT(cells("raster: strip.tif", "raster: map"), ElementsAre(7, 7, 7));
  EXPECT_THAT(cells("raster: strip.tif", "raster: map, cells: [4, 1]"), ElementsAre(7, 7, 7, 7));
}

TEST_F(Resampled, ClassesTakeTheOneThatCoversMost) {
  write_tiff("cover.tif",
             {3, 1, {0, 1, 0, 1, 0, -1}, "", [](int i, int) { return i == 1 ? 50 : 10 + 10 * i; }});
  EXPECT_THAT(cells("raster: cover.tif, resample: mode", "x: [0.3, 2.9], y: [0, 1], cells: [2, 1]"),
              ElementsAre(10, 30));
  EXPECT_THAT(warnings("raster: cover.tif", "raster: map, cells: [2, 1]", {"initial.u=map == 50"}),
              HasSubstr("seems to hold classes"));
}

TEST_F(Resampled, GlobalGridsCoverEverySeam) {
  // Each pixel holds its own longitude, from -180 to 180.
  for (const double first : {0.0, -179.5, 20.0}) {
    write_netcdf(
        "globe.nc",
        {{latitudes(steps_from(-10, -1, 15)), longitudes(steps_from(first, 1, first == 0 ? 361 : 360))},
         [](const auto& at) { return std::remainder(at.at("lon") - 0.25, 360) + 0.25; }});
    for (const double middle : {180.0, 0.0, 19.5, -12.0}) {
      const double centre = middle + std::fmod(first - middle, 1) + 0.5; // Between two pixels.
      write_tiff("land.tif",
                 {2, 1, {centre - 0.2, 0.2, 0, -17, 0, -0.2}, "EPSG:4326", [](int, int) { return 1; }});
      const auto wrapped = [](double longitude) {
        return is_within(1e-12, std::remainder(longitude - 0.25, 360) + 0.25, 1e-12);
      };
      EXPECT_THAT(cells("raster: globe.nc", "raster: land.tif"),
                  ElementsAre(wrapped(centre - 0.5), wrapped(centre + 0.5)))
          << first << " " << middle;
    }
  }
  write_netcdf("fiji.nc", {{latitudes({-17, -18}), longitudes({178.5, 179.5, -179.5, -178.5})},
                           [](const auto& at) { return at.at("lon"); }});
  EXPECT_THAT(cells("raster: fiji.nc, resample: nearest", "raster: map, cells: [4, 1]"),
              ElementsAre(178.5, 179.5, -179.5, -178.5));
}

TEST_F(Resampled, NetcdfAxesMayComeInAnyOrder) {
  std::vector<NetcdfAxisValues> axes{{"level", {850, 500}},
                                     latitudes({1.2, 1.1, 1}),
                                     longitudes({30, 30.1}),
                                     {"time", {0, 1}, {{"units", "days since 2024-01-01"}}}};
  const auto by_name = [](const NetcdfAxisValues& a, const NetcdfAxisValues& b) { return a.name < b.name; };
  std::ranges::sort(axes, by_name);
  do {
    write_netcdf("a.nc", {axes,
                          [](const auto& at) {
                            return std::round(at.at("level") + 1000 * at.at("time") +
                                              10 * (at.at("lon") - 30) + 100 * (at.at("lat") - 1));
                          },
                          {{"scale_factor", {0.5}}, {"add_offset", {100}}},
                          true});
    ASSERT_THAT(cells("raster: a.nc, select: {level: 500}, band: 2, resample: nearest", "raster: map"),
                ElementsAre(850, 850.5, 855, 855.5, 860, 860.5));
  } while (std::ranges::next_permutation(axes, by_name).found);
  EXPECT_THAT(refusal("raster: a.nc", "raster: map"),
              testing::ContainsRegex("axis 'level'.*'select: .level: 850.'"));
  EXPECT_THAT(refusal("raster: a.nc, select: {level: 700}", "raster: map"), HasSubstr("it has 850, 500"));
  EXPECT_THAT(warnings("raster: a.nc, band: 2", "raster: map"),
              HasSubstr("bands count through several axes"));
}

TEST_F(Resampled, FaultsOfFilesAreNamed) {
  const auto rising = [](const std::map<std::string, double>& at) { return at.at("lon"); };
  write_netcdf("range.nc", {{latitudes({0, 0.1}), longitudes({1, 2, 3})},
                            rising,
                            {{"valid_range", {2, 5}}, {"missing_value", {7, 3}}}});
  EXPECT_THAT(cells("raster: range.nc", "raster: map, cells: [1, 1]"), ElementsAre(2));
  write_netcdf("uneven.nc", {{latitudes({0, 1}), longitudes({1, 2, 4})}, rising});
  EXPECT_THAT(refusal("raster: uneven.nc", "raster: map"), HasSubstr("'lon' is not evenly spaced"));
  write_netcdf(
      "cut.nc",
      {{latitudes(steps_from(0, 0.1, 30)), longitudes(steps_from(1, 0.1, 30))}, rising, {}, false, "NC"});
  write("cut.nc", read("cut.nc").substr(0, 5000));
  EXPECT_THAT(refusal("raster: cut.nc", "raster: map"), HasSubstr("is cut short"));
  EXPECT_THAT(refusal("raster: PROVIDERS/two.nc", "raster: map"), HasSubstr("'variable': tp, t2m"));
  const std::string elsewhere = refusal("raster: range.nc", "raster: PROVIDERS/west.tif");
  EXPECT_THAT(elsewhere, testing::AllOf(HasSubstr("lies elsewhere"), Not(HasSubstr("'fill'"))));
  EXPECT_THAT(warnings("raster: range.nc, fill: 0", "raster: PROVIDERS/west.tif"),
              HasSubstr("wholly off the domain"));
  // A tag out of order is legal enough to read, and GDAL remarks on it.
  std::string unsorted = read_file(source_path("tests/data/providers/ones.tif"));
  const std::size_t first_tag =
      static_cast<unsigned char>(unsorted[4]) + 256 * static_cast<unsigned char>(unsorted[5]) + 2;
  std::swap_ranges(&unsorted[first_tag], &unsorted[first_tag + 12], &unsorted[first_tag + 12]);
  write("unsorted.tif", unsorted);
  EXPECT_THAT(warnings("raster: unsorted.tif", "raster: map"),
              testing::ContainsRegex("GDAL says of .*unsorted.tif"));
}

} // namespace
} // namespace epifront
