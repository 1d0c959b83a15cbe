// epifront fit: ranks, its folder, and stops.
#include "tests/support/workspace.hpp"

#include <fmt/format.h>

namespace epifront {
namespace {

class FitCommand : public Workspace {
protected:
  [[nodiscard]] Json findings(const std::string& folder) const {
    Json json = Json::parse(read(folder + "/fit.json"));
    json["search"].erase("seconds");
    return json;
  }

  /// The arrivals come from a run with D = 0.2 and b = 0.7, and shorter steps.
  void write_landscape() const {
    const std::string land = R"(
model: plant-malaria
parameters: {theta_m: 0.3*(1 + 0.5*sin(x)*cos(y))}
mesh: {x: [0, 12], y: [0, 8], cells: [24, 16], mask: (x - 6)^2 + (y - 6)^2 > 2}
initial: {base: disease-free, I_h: 0.05*exp(-x^2 - y^2), S_h: 1 - I_h}
time: {end: 300}
front: {species: I_h, level: 0.01}
output: {probes: {a: [3, 1], b: [2, 6.3], c: [6.1, 2], d: [9, 7], e: [11, 1], f: [8, 3.7]}}
)";
    write("land.yaml", land);
    succeed("run land.yaml -o truth --set D=0.2 --set b=0.7 --set solver.rtol=1e-6");
    const Json truth = Json::parse(read("truth/summary.json"));
    std::string table = "village,x,y,arrival\nunvisited,1,1,\n";
    for (const auto& [name, probe] : truth.at("probes").items())
      table += fmt::format("{},{},{},{}\n", name, probe["point"][0].dump(), probe["point"][1].dump(),
                           probe["arrival_time"].dump());
    write("arrivals.csv", table);
    write("land.yaml", land + "fit: {parameters: {D: [0.01, 1], b: [0.1, 2]}, observations: [{arrivals: "
                              "arrivals.csv, sigma: 1}]}\n");
  }
};

TEST_F(FitCommand, RecoversDiffusionAndBitingFromArrivalsOnOneRankAndThree) {
  write_landscape();
  succeed("fit land.yaml --starts 2 -o one");
  succeed("fit land.yaml --starts 2 -o three", 3);
  const Json found = findings("one");
  EXPECT_THAT(number_at(found, "/estimates/D/value"), is_within(0.01, 0.2));
  EXPECT_THAT(number_at(found, "/estimates/b/value"), is_within(0.01, 0.7));
  EXPECT_EQ(found["observations"][0]["missing"], 1);
  EXPECT_EQ(found, findings("three"));
  const double r0 =
      number_at(Json::parse(succeed("analyze land.yaml --json --set D=0.2 --set b=0.7")), "/R0");
  EXPECT_LT(number_at(found, "/R0/interval/0"), r0);
  EXPECT_GT(number_at(found, "/R0/interval/1"), r0);
  succeed("run one/fitted.yaml -o fitted");
  EXPECT_NEAR(number_at(Json::parse(read("fitted/summary.json")), "/probes/e/arrival_time"),
              table("one/residuals.csv").at("model").at(4), 0.2);
}

// On a mesh of this size the ranks share each run. A cosine decays at the rate D pi^2.
TEST_F(FitCommand, SharesALargeMeshAmongTheRanks) {
  write("seen.csv",
        fmt::format("t,u\n0.5,{}\n1,{}\n", std::exp(-0.05 * 9.8696044) / 2, std::exp(-0.1 * 9.8696044) / 2));
  write("large.yaml", R"(
model: {species: {u: {initial: cos(pi*x), diffusion: D, nonnegative: false}}, parameters: {D: 0.12}, equations: {u: 0}}
mesh: {x: [0, 1], y: [0, 1], cells: [320, 320]}
data: {seen: {series: seen.csv}}
time: {end: 1}
solver: {dt: 0.1}
output: {every: 0.5}
fit: {parameters: {D: [0.01, 1]}, observations: [{data: seen, model: u*cos(pi*x), sigma: 0.001}]}
)");
  EXPECT_THAT(number_at(Json::parse(succeed("fit large.yaml --json", 2)), "/estimates/D/value"),
              is_within(1e-3, 0.1));
}

TEST_F(FitCommand, StopsAndResumesToTheSameResult) {
  std::filesystem::copy(source_path("inputs/school"), path(""));
  const std::string command = "fit school.yaml --samples 2400 --seed 5 -o ";
  succeed(command + "whole");
  const Outcome stopped = epifront(command + "parts --wall-time 0.001s");
  EXPECT_EQ(stopped.status, exit_stopped);
  EXPECT_THAT(stopped.out, HasSubstr("continue with --resume"));
  // As a kill would leave it, in the middle of a line.
  const std::string journal = read("whole/fit.journal-0");
  write("parts/fit.journal-0", journal.substr(0, journal.size() / 3));
  EXPECT_THAT(epifront(command + "parts --resume", 3).err, HasSubstr("going on from"));
  EXPECT_EQ(findings("parts"), findings("whole"));
  for (const std::string name : {"/samples.csv", "/curves.csv"})
    EXPECT_EQ(read("parts" + name), read("whole" + name));

  EXPECT_THAT(epifront(command + "parts").err, HasSubstr("holds earlier results"));
  EXPECT_THAT(epifront(command + "parts --resume --set fit.observations.0.errors=poisson").err,
              HasSubstr("cannot resume the fit"));
  for (const std::string other : {"run school.yaml --resume", "sweep school.yaml --vary beta=1,2 --resume",
                                  "fit school.yaml --resume", "fit parts/fitted.yaml --overwrite"}) {
    EXPECT_EQ(epifront(other + " -o parts").status, exit_bad_input) << other;
    EXPECT_TRUE(exists("parts/samples.csv")) << other;
  }
  write("in_bed.csv", read("in_bed.csv") + "15,2\n");
  EXPECT_THAT(epifront(command + "parts --resume").err, HasSubstr("its data have changed"));
  succeed("run parts/fitted.yaml -o whole --overwrite");
  EXPECT_FALSE(exists("whole/fit.json") || exists("whole/samples.csv") || exists("whole/fit.journal-0"));
  write("samples.csv", "mine");
  EXPECT_THAT(epifront("fit school.yaml -o . --overwrite").err,
              HasSubstr("samples.csv was not written by epifront"));
  EXPECT_EQ(read("samples.csv"), "mine");
}

} // namespace
} // namespace epifront
