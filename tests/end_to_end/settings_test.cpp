// `analyze` and `wave` as commands: their folders, and their results on several ranks.
#include "tests/support/reference.hpp"

namespace epifront {
namespace {

using Analyses = Workspace;

constexpr const char* windy_island = R"(
model: ross-macdonald
parameters: {m: 10*(1 + cos(x)*sin(y)), K: 0.02}
mesh: {x: [0, 6], y: [0, 4], cells: [12, 8], mask: (x - 3)^2 + (y - 1)^2 > 1}
boundary: open
)";

TEST_F(Analyses, AgreeOnOneAndThreeRanks) {
  write("case.yaml", windy_island);
  for (const std::string season : {"", " --set 'a=0.3*(1 + 0.5*sin(2*pi*t/10))'"}) {
    const Json one = Json::parse(succeed("analyze case.yaml --json --overwrite -o one" + season));
    const Json three = Json::parse(succeed("analyze case.yaml --json --overwrite -o three" + season, 3));
    EXPECT_EQ(three["setting"], season.empty() ? "landscape" : "both");
    EXPECT_THAT(three["R0"].get<double>(), is_within(1e-8, one["R0"]));
    EXPECT_THAT(three["disease_free"]["growth_rate"].get<double>(),
                is_within(1e-8, one["disease_free"]["growth_rate"]));
    EXPECT_EQ(Json::parse(read("three/analysis.json")), three);
    const Columns maps = frames("three").at(0).arrays;
    for (const std::string name : {"infection_I_h", "dR0_da", "dR0_dm"}) {
      const std::vector<double> alone = frames("one").at(0).arrays.at(name);
      EXPECT_LT(largest_difference(maps.at(name), alone), 1e-6 * std::ranges::max(alone)) << name;
    }
  }
}

TEST_F(Analyses, AndWavesFollowTheRulesForFolders) {
  succeed("analyze plant-malaria");
  EXPECT_FALSE(exists("plant-malaria.out"));
  const Json wave = Json::parse(succeed("wave plant-malaria --json -o out", 2));
  EXPECT_THAT(wave["speed"].get<double>(),
              is_within(1e-6, default_reference("plant-malaria")["waves"]["+x"]["v_min"]));
  EXPECT_THAT(table("out/profile.csv").at("S_h").back(), is_within(1e-6, 1));
  write("out/notes.txt", "mine");
  EXPECT_EQ(epifront("analyze plant-malaria -o out").status, 2);
  EXPECT_EQ(epifront("wave plant-malaria -o out --overwrite --speed 0.01").status, 2);
  EXPECT_TRUE(exists("out/profile.csv"));
  succeed("analyze plant-malaria -o out --overwrite");
  EXPECT_FALSE(exists("out/profile.csv"));
  EXPECT_TRUE(exists("out/report.html"));
  EXPECT_EQ(read("out/notes.txt"), "mine");
}

TEST_F(Analyses, AndWavesThatWereStoredStillOpen) {
  std::filesystem::copy(source_path("tests/data/format-1-studies"), path("old"),
                        std::filesystem::copy_options::recursive);
  succeed("report old/analysis");
  EXPECT_THAT(read("old/analysis/report.html"), HasSubstr("dR0_dbeta"));
  succeed("report old/wave");
  EXPECT_THAT(read("old/wave/report.html"), HasSubstr("moves at 0.3535534 km/day"));
}

} // namespace
} // namespace epifront
