// epifront optimize: ranks, its folder, optimal.yaml, and stops.
#include "tests/support/workspace.hpp"

#include <fmt/format.h>

namespace epifront {
namespace {

class OptimizeCommand : public Workspace {
protected:
  [[nodiscard]] Json findings(const std::string& folder) const {
    return Json::parse(read(folder + "/control.json"));
  }

  /// Runs a case, and gives the integrals of its totals and derived fields by name.
  [[nodiscard]] std::map<std::string, double> totals_of_run(const std::string& arguments) const {
    succeed("run " + arguments + " -o again --overwrite --set 'output.maps=[]'");
    const Json summary = Json::parse(read("again/summary.json"));
    std::map<std::string, double> totals;
    for (const char* kind : {"cumulative", "derived"})
      for (const auto& [name, figures] : summary[kind].items())
        totals[name] =
            number_at(figures, "/mean") * (summary["dimension"] == 0 ? 1 : number_at(summary, "/area"));
    return totals;
  }
};

const std::string small_land = R"(
model: plant-malaria
parameters: {K: 0.05}
mesh: {x: [0, 6], y: [0, 4], cells: [9, 6], mask: x < 5 or y < 2}
initial: {base: disease-free, I_h: 0.1*exp(-x^2 - y^2), S_h: 1 - I_h}
time: {end: 40, date: 2025-01-01}
events: [{at: 15, where: x > 3, set: {I_m: I_m/2}}]
output: {derived: {incidence: k1*S_h*I_m}}
control:
  controls: {epsilon: [0, 0.9], h: {range: [0.05, 1.5], varies: space}}
  minimise: 20*incidence + 0.02*epsilon^2
  terminal: I_h
  budget: {cost: h^2, at_most: 100}
)";

TEST_F(OptimizeCommand, HasAnAdjointThatPassesItsTestsOnThreeRanks) {
  const Outcome outcome =
      shell(launcher(3) + "'" EPIFRONT_BUILD "/tests/unit_tests' --gtest_color=no "
                          "--gtest_filter='Adjoint.Passes*:Adjoint.Is*:Adjoint.FollowsMove*'");
  EXPECT_EQ(outcome.status, 0) << outcome.out;
  EXPECT_EQ(count_of(outcome.out, "[  PASSED  ] 4 tests"), 3);
}

TEST_F(OptimizeCommand, WritesACaseThatRepeatsTheOptimumWithinTheBudget) {
  write("case.yaml", small_land);
  const std::string on_a_line = "--set 'mesh={x: [0, 6], cells: 12}' --set 'initial={I_h: 0.1*exp(-x^2)}' ";
  const std::string moving_maps = "--set control.controls.h.varies=both --set control.every=10 --set "
                                  "'control.controls.D={range: [0.05, 0.3], varies: space}' ";
  for (const std::string& changes :
       {std::string(), moving_maps, on_a_line + moving_maps,
        std::string("--set mesh=null --set 'initial={}' --set 'events=[]' --set "
                    "control.controls.h.varies=never --set control.budget.at_most=5")}) {
    const Json found = Json::parse(succeed("optimize case.yaml --json --overwrite -o first " + changes));
    EXPECT_EQ(found, findings("first"));
    std::filesystem::remove_all(path("moved"));
    std::filesystem::rename(path("first"), path("moved"));
    std::map<std::string, double> totals = totals_of_run("moved/optimal.yaml");
    EXPECT_THAT(totals["running_cost"] + totals["terminal_cost"],
                is_within(3e-4, number_at(found, "/objective")))
        << changes;
    EXPECT_LE(totals["spending"], (1 + 1e-9) * number_at(found, "/budget/at_most")) << changes;
    EXPECT_THAT(totals["spending"], is_within(2e-3, number_at(found, "/budget/at_most"))) << changes;
  }
}

TEST_F(OptimizeCommand, AgreesOnOneRankAndThree) {
  write("case.yaml", small_land);
  for (const int ranks : {1, 3})
    succeed(fmt::format("optimize case.yaml --set control.every=20 --set control.spacing=1.4 -o on{}", ranks),
            ranks);
  EXPECT_THAT(number_at(findings("on3"), "/objective"),
              is_within(1e-6, number_at(findings("on1"), "/objective")));
  const std::vector<double> map = frames("on3").at(0).arrays.at("h");
  EXPECT_LT(largest_difference(map, frames("on1").at(0).arrays.at("h")), 1e-3);
  EXPECT_EQ(map.at(0), map.at(10));
  EXPECT_NE(map.at(0), map.at(2));
}

/// On cells of 1 km, to be quick.
TEST_F(OptimizeCommand, GivesTheVillageAMapThatBeatsAnEvenSpreadAndARing) {
  const std::string village = source_path("inputs/village/village.yaml") + " --set mesh.spacing=1 ";
  const Json found = Json::parse(succeed("optimize " + village + "--json"));
  EXPECT_EQ(found["converged"], true);
  EXPECT_THAT(totals_of_run("village.out/optimal.yaml")["cases"],
              is_within(1e-3, number_at(found, "/objective")));
  EXPECT_TRUE(exists("village.out/control-h.tif"));
  for (const std::string place :
       {"1", "near_village", "(near_village and (x - 417)^2 + (y - 108)^2 > 2^2)"}) {
    // The starting state must be the same, so the clearing begins with an event.
    const auto cleared_at = [&](double rate) {
      return totals_of_run(fmt::format(
          "{}--set 'events=[{{at: 0, set: {{h: h + {}*{}}}}}]' --set 'output.cumulative.spending=h - 0.05'",
          village, rate, place));
    };
    std::map<std::string, double> totals = cleared_at(42000 / cleared_at(1)["spending"]);
    EXPECT_THAT(totals["spending"], is_within(1e-9, 42000));
    EXPECT_LT(number_at(found, "/objective"), 0.95 * totals["cases"]) << place;
  }
}

TEST_F(OptimizeCommand, StopsAndResumesAndKeepsToItsOwnFiles) {
  write("nets.yaml", read(source_path("inputs/control/nets.yaml")));
  const Outcome stopped = epifront("optimize nets.yaml --wall-time 0.001s");
  EXPECT_EQ(stopped.status, exit_stopped);
  EXPECT_THAT(stopped.out, HasSubstr("continue with --resume"));
  succeed("optimize nets.yaml --resume");
  const Json first = findings("nets.out");
  EXPECT_NEAR(number_at(first, "/objective"), 7.56346, 1e-4);
  EXPECT_THAT(epifront("optimize nets.yaml --resume", 3).err, HasSubstr("going on from"));
  EXPECT_EQ(findings("nets.out")["objective"], first["objective"]);
  EXPECT_EQ(findings("nets.out")["search"]["gradients"], 0);
  succeed("optimize nets.yaml --resume --strategies");
  EXPECT_THAT(table("nets.out/strategies.csv").at("objective").at(3), is_within(1e-12, first["objective"]));

  EXPECT_THAT(epifront("optimize nets.yaml").err, HasSubstr("holds earlier results"));
  EXPECT_THAT(epifront("optimize nets.yaml --resume --strategies --set time.end=90").err,
              HasSubstr("time.end was 180"));
  for (const std::string other :
       {"run nets.yaml --resume", "sweep nets.yaml --vary b=1,2 --resume", "optimize nets.yaml --resume",
        "optimize nets.out/optimal.yaml --overwrite", "run nets.out/optimal.yaml --overwrite"}) {
    EXPECT_EQ(epifront(other + " -o nets.out").status, exit_bad_input) << other;
    EXPECT_TRUE(exists("nets.out/strategies.csv")) << other;
  }
  succeed("run nets.yaml --overwrite");
  EXPECT_FALSE(exists("nets.out/control.json") || exists("nets.out/controls.csv") ||
               exists("nets.out/control.state"));
  write("controls.csv", "mine");
  EXPECT_THAT(epifront("optimize nets.yaml -o . --overwrite").err,
              HasSubstr("controls.csv was not written by epifront"));
  EXPECT_EQ(read("controls.csv"), "mine");
}

} // namespace
} // namespace epifront
