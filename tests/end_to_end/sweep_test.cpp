#include "tests/support/workspace.hpp"
#include "text/json.hpp"

namespace epifront {
namespace {

using Sweeps = Workspace;
using Analyses = Workspace;

TEST_F(Analyses, PrintTheSameOnAnyNumberOfRanks) {
  const std::string json = succeed("analyze plant-malaria --set K=0.05 --json");
  EXPECT_EQ(succeed("analyze plant-malaria --set K=0.05 --json", 3), json);
  EXPECT_THAT(Json::parse(json)["waves"]["-y"]["ray_speed"].get<double>(),
              is_within(1e-6, 0.0683792502903815));
  const std::string text = succeed("analyze plant-malaria-reduced --wave-speed 0.3");
  for (const char* part : {"R0 = 2.46159", "R0² = 6.05942", "0.0324743", "The 7 roots", "Sensitivity"})
    EXPECT_THAT(text, HasSubstr(part));
  EXPECT_THAT(succeed("analyze fisher-kpp"), HasSubstr("No R0: the model has no 'new_infections'"));
}

TEST_F(Analyses, WriteBranchesThatLieOnTheClosedForm) {
  const Json found = Json::parse(succeed("bifurcate ross-macdonald --parameter m --from 2 --to 0 --json", 2));
  EXPECT_THAT(found["thresholds"].at(0)["value"].get<double>(), is_within(1e-10, 1 / 2.7));
  const Columns branch = table("ross-macdonald.out/branch.csv");
  ASSERT_GT(std::ranges::count(branch.at("branch"), 1), 50);
  for (std::size_t k = 0; k < branch.at("m").size(); ++k) {
    const double squared = 2.7 * branch.at("m")[k];
    const bool is_endemic = branch.at("branch")[k] == 1;
    EXPECT_THAT(branch.at("R0")[k], is_within(1e-10, std::sqrt(squared)));
    EXPECT_NEAR(branch.at("I_h")[k], is_endemic ? (squared - 1) / (squared + 0.9) : 0, 1e-9);
    EXPECT_EQ(branch.at("stable")[k], is_endemic || squared < 1 + 1e-12 ? 1 : 0) << squared;
  }
  EXPECT_THAT(epifront("bifurcate hygiene --parameter beta --from 0 --to 1").err,
              HasSubstr("unknown parameter 'beta'"));
  EXPECT_THAT(epifront("bifurcate hygiene --parameter zeta --from 0 --to 2").err,
              HasSubstr("--to:1:1: error: zeta = 2 is outside"));
  EXPECT_FALSE(exists("hygiene.out"));
}

TEST_F(Sweeps, CoverAGridTheSameOnAnyNumberOfRanks) {
  const std::string grid = "sweep fisher-kpp --vary r=0.1:0.4:4 --vary D=1,4,9 --set K=r -o ";
  succeed(grid + "one");
  succeed(grid + "three", 3);
  EXPECT_EQ(read("three/sweep.csv"), read("one/sweep.csv"));
  EXPECT_FALSE(exists("three/sweep.rank1.csv"));
  const Columns rows = table("one/sweep.csv");
  EXPECT_THAT(rows.at("r"), testing::ElementsAre(0.1, 0.1, 0.1, 0.2, 0.2, 0.2, 0.3, 0.3, 0.3, 0.4, 0.4, 0.4));
  for (std::size_t k = 0; k < 12; ++k)
    EXPECT_THAT(rows.at("v_min")[k],
                is_within(1e-10, 2 * std::sqrt(rows.at("r")[k] * rows.at("D")[k]) + rows.at("r")[k]));
}

TEST_F(Sweeps, MeasureSpeedsThatMatchTheMinimum) {
  succeed("sweep " + source_path("inputs/wave.yaml") + " --vary K=-0.05:0.1:4 --run", 2);
  const Columns rows = table("wave.out/sweep.csv");
  ASSERT_EQ(rows.at("speed").size(), 4);
  EXPECT_THAT(rows.at("v_min")[0], is_within(1e-6, 0.0527986));
  for (std::size_t k = 0; k < 4; ++k)
    EXPECT_THAT(rows.at("speed")[k], is_within(2e-3, rows.at("v_min")[k]));
}

TEST_F(Sweeps, TabulateFinalValuesAndPeaksBetweenOutputs) {
  write("case.yaml", "model: {species: {u: {}}, parameters: {k: 1}, equations: {u: exp(-k*t) - k*u}}\ntime: "
                     "{end: 5}\noutput: {every: 5}");
  succeed("sweep case.yaml --vary k=2 --vary time.end=3,5 --run");
  const Columns rows = table("case.out/sweep.csv");
  EXPECT_THAT(rows.at("final_u"), testing::ElementsAre(is_within(1e-6, 3 * std::exp(-6.0)),
                                                       is_within(1e-6, 5 * std::exp(-10.0))));
  EXPECT_THAT(rows.at("peak_u"), testing::Each(is_within(1e-3, 0.5 / std::exp(1.0))));
  EXPECT_THAT(rows.at("peak_time_u"), testing::Each(is_within(0.05, 0.5)));
}

TEST_F(Sweeps, TakePetscsOptionsFromEveryPlaceThatItReads) {
  const auto is_monitored = [&](const std::string& before, const std::string& after = "", int ranks = 1) {
    const Outcome outcome = shell("env HOME=$PWD/home " + before + " " + program(ranks) +
                                  " sweep ross-macdonald --vary m=1,2 --run --overwrite " + after);
    EXPECT_EQ(outcome.status, 0) << outcome.err;
    return count_of(outcome.out, " TS dt ") > 0;
  };
  ASSERT_EQ(shell("mkdir home").status, 0);
  EXPECT_FALSE(is_monitored(""));
  EXPECT_TRUE(is_monitored("", "-- -ts_monitor"));
  EXPECT_TRUE(is_monitored("PETSC_OPTIONS=-ts_monitor", "", 2));
  EXPECT_TRUE(is_monitored("PETSC_OPTIONS_YAML='ts_monitor: ascii'"));
  for (const std::string file : {"petscrc", ".petscrc", "home/.petscrc"}) {
    write(file, "-ts_monitor\n");
    EXPECT_TRUE(is_monitored("")) << file;
    ASSERT_EQ(shell("rm " + file).status, 0);
  }
}

TEST_F(Sweeps, HaveTheColumnsThatAVariedKeyAdds) {
  write("case.yaml", "model: fisher-kpp\nparameters: {r: 1, D: 1}\nmesh: {x: [0, 120], cells: 600}\ninitial: "
                     "{u: 1*(x < 5)}\ntime: {end: 50}\n");
  // The first level is refused, so the columns cannot come from that point.
  const std::string levels = "sweep case.yaml --vary front.level=-1,0.1,0.5 --run";
  succeed(levels, 2);
  const std::string whole = read("case.out/sweep.csv");
  EXPECT_THAT(table("case.out/sweep.csv").at("speed"),
              testing::ElementsAre(testing::IsNan(), is_within(0.01, 2), is_within(0.01, 2)));
  EXPECT_THAT(epifront(levels + " --resume").err, HasSubstr("2 of the 3 points are already finished"));
  EXPECT_EQ(read("case.out/sweep.csv"), whole);

  succeed("sweep case.yaml --run -o fields --vary output.derived.d=3,4 --vary output.cumulative.c=2 --vary "
          "output.probes.p=9");
  const Columns rows = table("fields/sweep.csv");
  EXPECT_THAT(rows.at("final_d"), testing::ElementsAre(3, 4));
  EXPECT_THAT(rows.at("final_c"), testing::ElementsAre(is_within(1e-9, 100), is_within(1e-9, 100)));
  EXPECT_EQ(rows.at("arrival_p").size(), 2);
}

TEST_F(Sweeps, MayVaryAnEndThatTheCaseLacks) {
  write("case.yaml", "model: {species: {u: {}}, equations: {u: 2}}\n");
  succeed("sweep case.yaml --vary time.end=1,3 --run");
  EXPECT_THAT(table("case.out/sweep.csv").at("final_u"),
              testing::ElementsAre(is_within(1e-9, 2), is_within(1e-9, 6)));
  EXPECT_THAT(epifront("sweep case.yaml --vary time.start=1,3 --run -o other").err,
              HasSubstr("needs time.end"));
}

TEST_F(Sweeps, SampleEveryStratumAndRankTheParameters) {
  const std::string samples =
      "sweep ross-macdonald --vary a=0.1:0.5 --vary mu=0.05:0.2 --vary D=0:1 --samples 200 --seed ";
  succeed(samples + "7 -o one");
  succeed(samples + "7 -o two", 2);
  succeed(samples + "8 -o other");
  EXPECT_EQ(read("two/sweep.csv"), read("one/sweep.csv"));
  EXPECT_NE(read("other/sweep.csv"), read("one/sweep.csv"));
  std::vector<double> diffusions = table("one/sweep.csv").at("D");
  std::ranges::sort(diffusions);
  for (int k = 0; k < 200; ++k)
    EXPECT_EQ(std::floor(200 * diffusions.at(k)), k);
  // R0 rises with a, falls with mu, and does not depend on D.
  EXPECT_THAT(table("one/correlations.csv").at("R0"),
              testing::ElementsAre(testing::Gt(0.9), testing::Lt(-0.8), testing::DoubleNear(0, 0.2)));
}

TEST_F(Sweeps, MarkFailedPointsAndGoOn) {
  write("case.yaml", "model: {species: {u: {initial: 1}}, parameters: {k: {value: 1, range: [-1, 9]}}, "
                     "equations: {u: k*u^2}}\ntime: {end: 1}");
  const Outcome outcome = epifront("sweep case.yaml --vary k=-2,2,0.5 --run", 2);
  EXPECT_EQ(outcome.status, 0);
  EXPECT_THAT(outcome.err, HasSubstr("2 of the 3 points failed"));
  EXPECT_THAT(
      read("case.out/sweep.csv"),
      testing::ContainsRegex("failed,\"k = -2 is outside its range.*failed,\"the time step collapsed"));
  EXPECT_THAT(table("case.out/sweep.csv").at("final_u").at(2), is_within(1e-6, 2));
}

TEST_F(Sweeps, ResumeWithoutRepeatingOrLosingAPoint) {
  const std::string sweep = "sweep ross-macdonald --vary m=1:6:6 --run";
  succeed(sweep);
  const std::string whole = read("ross-macdonald.out/sweep.csv");
  // As a kill leaves it: two rows, a third cut short, and the last in another rank's file.
  write("ross-macdonald.out/sweep.csv", whole.substr(0, whole.find("\n3,") + 30));
  write("ross-macdonald.out/sweep.rank5.csv", whole.substr(whole.find("\n6,") + 1));
  std::filesystem::remove_all(path("ross-macdonald.out/points"));
  succeed(sweep + " --resume", 2);
  EXPECT_EQ(read("ross-macdonald.out/sweep.csv"), whole);
  for (int point = 0; point < 6; ++point)
    EXPECT_EQ(exists("ross-macdonald.out/points/series_00000" + std::to_string(point) + ".csv"),
              point >= 2 && point <= 4);
  EXPECT_THAT(epifront(sweep + " --resume --set a=0.2").err, HasSubstr("a sweep of another case"));
  EXPECT_THAT(epifront("sweep ross-macdonald --vary m=1:6:7 --run --resume").err,
              HasSubstr("with other --vary"));
}

TEST_F(Sweeps, RefuseBadRanges) {
  const std::vector<std::pair<std::string, std::string>> cases{
      {"bb=1,2", "did you mean 'b'?"},
      {"b=0:1", "a grid needs A:B:N"},
      {"b=0,x", "--vary:1:5"},
      {"b=1 --vary b=2", "varied twice"},
      {"time.edn=1,2", "did you mean 'end'?"},
      {"b=0:1:1e5 --vary g=0:1:1e5", "over the limit"}};
  for (const auto& [range, message] : cases) {
    const Outcome outcome = epifront("sweep plant-malaria --vary " + range);
    EXPECT_EQ(outcome.status, 2);
    EXPECT_THAT(outcome.err, HasSubstr(message));
  }
  EXPECT_FALSE(exists("plant-malaria.out"));
}

} // namespace
} // namespace epifront
