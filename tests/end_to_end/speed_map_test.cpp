#include "tests/support/workspace.hpp"
#include "text/json.hpp"

namespace epifront {
namespace {

class Speeds : public Workspace {
protected:
  /// The map of a run's speeds, row after row, with NaN where it has none.
  std::vector<double> speed_map_of(const std::string& folder) {
    write(folder + "/fields.pvd",
          "<VTKFile type=\"Collection\"><Collection>\n"
          "<DataSet timestep=\"0\" file=\"fields/maps.pvti\"/>\n</Collection></VTKFile>\n");
    return frames(folder).at(0).arrays.at("speed");
  }
};

/// Nothing moves, and u reaches 1 at T = d/2, where d is the distance from the nearer of two points, less 2.
constexpr const char* two_cones = R"yaml(
model: {species: {u: {infected: true}}, equations: {u: u}}
mesh: {x: [0, 40], y: [0, 20], cells: [80, 50], mask: (x - 12)^2 + (y - 15)^2 > 4}
initial: {u: "exp(1 - min(sqrt((x - 10)^2 + (y - 10)^2), sqrt((x - 24.3)^2 + (y - 10)^2))/2)"}
solver: {rtol: 1.0e-7}
time: {end: 4}
front: {level: 1}
output: {every: 4}
)yaml";

TEST_F(Speeds, MapIsSoundBesideMasksRidgesAndUnreachedCellsOnAnyRanks) {
  write("case.yaml", two_cones);
  succeed("run case.yaml -o one");
  succeed("run case.yaml -o three", 3);
  const std::vector<double> one = speed_map_of("one");
  const std::vector<double> three = speed_map_of("three");
  ASSERT_EQ(one.size(), 80 * 50);
  for (int j = 0; j < 50; ++j) {
    for (int i = 0; i < 80; ++i) {
      const double x = (i + 0.5) * 0.5;
      const double y = (j + 0.5) * 0.4;
      const double distance = std::min(std::hypot(x - 10, y - 10), std::hypot(x - 24.3, y - 10));
      const double speed = one[80 * j + i];
      EXPECT_THAT(three[80 * j + i], testing::NanSensitiveDoubleNear(speed, 1e-8));
      if (std::hypot(x - 12, y - 15) <= 2) continue;
      // One-sided differences on a cone of radius 2 are off by up to h/(2 r), which is an eighth.
      if (distance < 2 || distance > 10) {
        EXPECT_TRUE(std::isnan(speed)) << x << ", " << y;
      } else if (distance < 9.5 || !std::isnan(speed)) {
        EXPECT_THAT(speed, is_within(0.125, 2)) << x << ", " << y;
      }
    }
  }
  EXPECT_THAT(one[80 * 12 + 12], is_within(2e-3, 2));
}

TEST_F(Speeds, OfTheVillageArePrintedAndMapped) {
  const std::string out = succeed("run " + source_path("inputs/village/village.yaml"));
  EXPECT_THAT(out, testing::ContainsRegex("\\+x +0\\.0[0-9]+ .*km/day"));
  EXPECT_THAT(out, testing::ContainsRegex("R0 = 3\\.[0-9]+ for the year and the landscape"));
  EXPECT_TRUE(exists("village.out/speed.tif"));
}

TEST_F(Speeds, NeedAFrontKeyAndANoteSaysSo) {
  write("case.yaml", "model: fisher-kpp\nmesh: {x: [0, 10], cells: 20}\ninitial: {u: x < 2}\ntime: {end: 1}");
  EXPECT_EQ(count_of(epifront("run case.yaml -o seeded").err, "add `front: {species: u}`"), 1);
  EXPECT_THAT(epifront("run case.yaml -o even --set initial.u=0.1").err, Not(HasSubstr("front")));
}

TEST_F(Speeds, InASweepAreThoseAgainstTheResident) {
  const std::string sweep = "sweep " + source_path("tests/data/fronts/resident-strain.yaml");
  succeed(sweep + " --vary b2=1.5,3,4 -o rates");
  const std::vector<double> speeds = table("rates/sweep.csv").at("v_min");
  EXPECT_TRUE(std::isnan(speeds.at(0)));
  EXPECT_THAT(speeds.at(1), is_within(1e-9, std::sqrt(2.0)));
  EXPECT_THAT(speeds.at(2), is_within(1e-9, 2));
  succeed(sweep + " --vary initial.I1=0,0.1 -o starts");
  EXPECT_LT(largest_difference(table("starts/sweep.csv").at("v_min"), {std::sqrt(8.0), std::sqrt(2.0)}),
            1e-8);
}

} // namespace
} // namespace epifront
