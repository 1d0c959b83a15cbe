#include "tests/support/workspace.hpp"
#include "text/json.hpp"

namespace epifront {
namespace {

using Outputs = Workspace;

// Each cell grows at its own constant rate, which a step follows exactly.
constexpr const char* ramp = R"(
model:
  species: {u: {initial: x + 100*y}, β: {initial: 1/3}}
  equations: {u: x*y, β: 0}
mesh: {x: [1, 8], y: [2, 7.5], cells: [7, 11]}
time: {start: 1, end: 3}
output: {every: 1}
)";

TEST_F(Outputs, OfThreeRanksAreReadBackByVtk) {
  write("ramp.yaml", ramp);
  succeed("run ramp.yaml", 3);
  EXPECT_TRUE(exists("ramp.out/fields/frame_000002_0002.vti"));
  const std::vector<Image> images = frames("ramp.out");
  ASSERT_EQ(images.size(), 3);
  for (const Image& image : images) {
    EXPECT_THAT(image.cells, testing::ElementsAre(7, 11));
    EXPECT_THAT(image.origin, testing::ElementsAre(1, 2));
    EXPECT_THAT(image.spacing, testing::ElementsAre(1, 0.5));
    std::vector<double> expected;
    for (int j = 0; j < 11; ++j)
      for (int i = 0; i < 7; ++i)
        expected.push_back((1.5 + i) + 100 * (2.25 + 0.5 * j) + (image.t - 1) * (1.5 + i) * (2.25 + 0.5 * j));
    EXPECT_LT(largest_difference(image.arrays.at("u"), expected), 1e-11);
    EXPECT_EQ(image.arrays.at("β"), std::vector<double>(77, 1.0 / 3));
  }
  EXPECT_THAT(table("ramp.out/series.csv").at("t"), testing::ElementsAre(1, 2, 3));
  EXPECT_THAT(table("ramp.out/series.csv").at("u").back(), is_within(1e-14, 4.5 + 475 + 2 * 4.5 * 4.75));
  const Json summary = Json::parse(read("ramp.out/summary.json"));
  EXPECT_EQ(summary["format"], 1);
  EXPECT_EQ(summary["status"], "completed");
  EXPECT_EQ(summary["ranks"], 3);
  EXPECT_THAT(summary["final"]["u"]["max"].get<double>(), is_within(1e-14, 7.5 + 725 + 2 * 7.5 * 7.25));
}

TEST_F(Outputs, OfTheWaveGiveItsSpeed) {
  EXPECT_THAT(succeed("run " + source_path("inputs/wave.yaml")), HasSubstr("+x  0.09190 +- "));
  const Json fronts = Json::parse(read("wave.out/summary.json"))["fronts"];
  EXPECT_EQ(fronts["+x"]["status"], "ok");
  EXPECT_THAT(fronts["+x"]["speed"].get<double>(), is_within(1e-3, 0.0918764));
  EXPECT_TRUE(fronts["-x"]["speed"].is_null());
  const Image last = frames("wave.out").back();
  EXPECT_THAT(last.cells, testing::ElementsAre(2500, 1));
  // front.csv marks the place where the frame crosses the level.
  const auto cell = static_cast<std::size_t>(table("wave.out/front.csv").at("+x").at(100) / 0.1 - 0.5);
  EXPECT_GE(last.arrays.at("I_h").at(cell), 0.01);
  EXPECT_LT(last.arrays.at("I_h").at(cell + 1), 0.01);
}

TEST_F(Outputs, HoldACaseThatRepeatsTheRun) {
  write("model.yaml", "extends: sanitation-linear\nparameters: {H: 0.05}");
  write("case.yaml", "model: model.yaml\nmesh: {x: [0, 9], cells: 30}\ninitial:\n  I_m: max(0, 2 - x)\ntime: "
                     "{end: 5}\nfront:\n");
  succeed("run case.yaml -o first --set 'K=if(t < 2, 0.1, 0)' --set 'boundary.left={S_v: {value: 1}}'");
  std::filesystem::remove(path("model.yaml"));
  succeed("run first/case.yaml -o second");
  for (const std::string file : {"series.csv", "front.csv", "case.yaml"})
    EXPECT_EQ(read("second/" + file), read("first/" + file));
}

TEST_F(Outputs, AreReplacedOnlyWhenAskedAndOthersFilesNever) {
  write("ramp.yaml", ramp);
  succeed("run ramp.yaml", 2);
  write("ramp.out/notes.txt", "mine");
  write("ramp.out/fields/frame_of_mine.vti", "mine");
  const std::string series = read("ramp.out/series.csv");
  EXPECT_THAT(epifront("run ramp.yaml").err, HasSubstr("holds earlier results"));
  EXPECT_EQ(epifront("run ramp.yaml --overwrite --set 'initial.u=-x'").status, 2);
  EXPECT_EQ(epifront("run ramp.yaml --overwrite -- -ts_type nonsense").status, 2);
  EXPECT_EQ(read("ramp.out/series.csv"), series);

  succeed("run ramp.yaml --overwrite --set 'output.fields=[]'");
  EXPECT_FALSE(exists("ramp.out/fields.pvd") || exists("ramp.out/fields/frame_000000_0001.vti"));
  EXPECT_EQ(read("ramp.out/notes.txt") + read("ramp.out/fields/frame_of_mine.vti"), "minemine");

  write("case.yaml", ramp);
  EXPECT_THAT(epifront("run case.yaml -o . --overwrite").err, HasSubstr("was not written by epifront"));
  EXPECT_EQ(read("case.yaml"), ramp);
}

} // namespace
} // namespace epifront
