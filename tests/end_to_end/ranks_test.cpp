#include "tests/support/workspace.hpp"
#include "text/json.hpp"

#include <sstream>

namespace epifront {
namespace {

class SeveralRanks : public Workspace {
protected:
  void expect_agreement(const std::string& options, const std::vector<int>& rank_counts,
                        double tolerance = 1e-9) {
    succeed("run case.yaml --overwrite -o one " + options);
    const Image expected = frames("one").back();
    for (const int ranks : rank_counts) {
      succeed("run case.yaml --overwrite -o many " + options, ranks);
      const Image image = frames("many").back();
      for (const auto& [name, values] : expected.arrays)
        EXPECT_LT(largest_difference(image.arrays.at(name), values), tolerance)
            << name << " on " << ranks << " ranks " << options;
      EXPECT_LT(largest_difference(table("many/series.csv").at("I_h"), table("one/series.csv").at("I_h")),
                tolerance);
      EXPECT_LT(largest_difference(table("many/front.csv").at("+x"), table("one/front.csv").at("+x")),
                100 * tolerance);
    }
  }
};

constexpr const char* uneven = R"(
model: plant-malaria
parameters: {K: 0.05 + 0.5*(x > 12), K_y: -0.4*sin(x + t/30), D: 0.125*(1 + 0.9*sin(x*y)), b: 0.4 + x/100}
mesh: {x: [0, 23], y: [0, 19], cells: [29, 23]}
initial: {base: disease-free, I_h: 0.1*exp(-(x - 8)^2 - (y - 9)^2), S_h: 1 - I_h}
boundary: {left: open, right: {S_m: {value: 1 + y/20}, I_m: {flux: 1e-6*t}, default: open}, top: {flux: 0}}
time: {end: 20}
solver: {dt: 0.5}
output: {every: 10}
front: {species: I_h, level: 0.01, origin: [8, 9]}
)";

TEST_F(SeveralRanks, AgreeIn2D) {
  write("case.yaml", uneven);
  expect_agreement("", {2, 3, 4});
  expect_agreement("--set boundary=periodic", {2, 3, 4});
}

/// An odd ring of ranks, as one rank is, takes each sweep apart. An even one joins them, in both directions.
TEST_F(SeveralRanks, AgreeWhetherOrNotTheyJoinTheirSweeps) {
  write("case.yaml", uneven);
  const std::string ring = "--set 'boundary={left: open, right: open, bottom: periodic, top: periodic}' ";
  expect_agreement(ring, {2, 3, 4});
  expect_agreement(ring + "--set 'mesh.cells=[13, 101]' --set 'mesh.mask=abs(x - 18) + abs(y - 10) > 3'",
                   {2, 4});
  expect_agreement(ring + "--set 'mesh.cells=[3, 9]' --set 'initial.I_h=0.1*exp(-x^2/20 - (y - 9)^2/9)'",
                   {2, 4});
}

/// A front's samples between outputs are put together later, from what each rank kept.
TEST_F(SeveralRanks, AgreeOnSpeedsThatCrossTheirBorders) {
  write("case.yaml", R"(
model: fisher-kpp
mesh: {x: [0, 12], y: [0, 120], cells: [12, 240]}
initial: {u: exp(-(y - 55)^2)}
time: {end: 22}
solver: {dt: 0.1}
output: {every: 22}
front: {species: u, level: 0.1, origin: [6, 55]}
)");
  const auto speeds = [&](int ranks) {
    succeed("run case.yaml --overwrite", ranks);
    const Json fronts = Json::parse(read("case.out/summary.json"))["fronts"];
    return std::vector<double>{fronts["+y"]["speed"], fronts["-y"]["speed"]};
  };
  const std::vector<double> alone = speeds(1);
  EXPECT_LT(largest_difference(alone, {2, 2}), 0.05);
  EXPECT_LT(largest_difference(speeds(7), alone), 1e-7);
}

TEST_F(SeveralRanks, NeedTwoReductionsForAStep) {
  const auto reductions = [&](int steps) {
    const Outcome outcome = shell(launcher(2) + " env LD_PRELOAD='" EPIFRONT_COUNT_MESSAGES "' " + program() +
                                  " run '" + source_path("inputs/outbreak.yaml") +
                                  "' --overwrite --set 'mesh.cells=[64, 64]' --set output.every=1 " +
                                  "--set solver.max_dt=0.01 --set time.end=" + std::to_string(0.01 * steps));
    EXPECT_EQ(outcome.status, 0) << outcome.err;
    const Json summary = Json::parse(read("outbreak.out/summary.json"));
    std::istringstream counts(outcome.err.substr(outcome.err.rfind("sent ") + 5));
    int messages = 0;
    int bytes = 0;
    int count = 0;
    counts >> messages >> bytes >> count;
    return std::pair(summary["steps"].get<int>(), count);
  };
  const auto [few_steps, few] = reductions(10);
  const auto [more_steps, more] = reductions(30);
  EXPECT_EQ(more_steps - few_steps, 20);
  EXPECT_EQ(more - few, 2 * 20);
}

TEST_F(SeveralRanks, AgreeWhereTheGridIsCutBothWays) {
  write("case.yaml", uneven);
  expect_agreement("--set 'mesh.cells=[41, 5]' --set 'initial.I_h=0.1*exp(-(x - 8)^2)'", {3, 4, 6});
  expect_agreement("--set 'mesh.cells=[41, 5]' --set 'initial.I_h=0.1*exp(-(x - 8)^2)' --set "
                   "boundary=periodic --set K=0.1 --set K_y=0.1 --set D=1",
                   {6});
}

TEST_F(SeveralRanks, AgreeIn1D) {
  write("case.yaml", read(source_path("inputs/wave.yaml")));
  const std::string small =
      "--set 'mesh={x: [0, 50], cells: 251}' --set time.end=200 --set output.every=100 ";
  expect_agreement(small + "--set solver.dt=2", {2, 3, 4});
  expect_agreement(
      small + "--set solver.dt=2 --set boundary=periodic --set 'initial.I_h=0.1*(abs(x - 20) < 2)'", {3});
  expect_agreement(small, {3});
}

TEST_F(SeveralRanks, AgreeOnTheAssembledJacobian) {
  write("case.yaml", uneven);
  expect_agreement("--set solver.method=bdf --set boundary=periodic -- -snes_rtol 1e-12 -snes_atol 1e-11 "
                   "-snes_stol 0 -ksp_rtol 1e-12",
                   {3});
}

/// The instruction sets of this processor, from the narrowest.
std::vector<std::string> simd_widths() {
  std::vector<std::string> widths{"baseline"};
#if defined(__x86_64__)
  if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma")) widths.emplace_back("avx2");
  if (__builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq")) widths.emplace_back("avx512");
#endif
  return widths;
}

TEST_F(SeveralRanks, AgreeAtEverySimdWidth) {
  const std::vector<std::string> widths = simd_widths();
  if (widths.size() == 1) GTEST_SKIP() << "this processor has one instruction set";
  write("case.yaml", uneven);
  const auto simd_of = [&](const std::string& folder) {
    return Json::parse(read(folder + "/summary.json"))["versions"]["simd"].get<std::string>();
  };
  ASSERT_EQ(shell("env -u EPIFRONT_SIMD " + program() + " run case.yaml -o widest").status, 0);
  EXPECT_EQ(simd_of("widest"), widths.back());
  for (const std::string& simd : widths) {
    ASSERT_EQ(shell("EPIFRONT_SIMD=" + simd + " " + program() + " run case.yaml -o " + simd).status, 0);
    EXPECT_EQ(simd_of(simd), simd);
    const double difference =
        largest_difference(frames(simd).back().arrays.at("I_m"), frames("widest").back().arrays.at("I_m"));
    EXPECT_LT(difference, 1e-12) << simd;
    // Only the baseline rounds a product before adding it, so its last digits show that other code ran.
    if (simd == "baseline") {
      EXPECT_GT(difference, 0);
    }
  }
}

TEST_F(SeveralRanks, MayOutnumberTheCells) {
  succeed("run hygiene -o one");
  EXPECT_EQ(count_of(succeed("run hygiene -o many", 3), "completed"), 1);
  EXPECT_EQ(read("many/series.csv"), read("one/series.csv"));
}

TEST_F(SeveralRanks, ReportOnceWhatOnlyOneOfThemFinds) {
  write("case.yaml", "model: fisher-kpp\nmesh: {x: [0, 9], cells: 9}\ntime: {end: 3}\n");
  const Outcome bad_input = epifront("run case.yaml --set 'initial.u=8 - x'", 3);
  EXPECT_EQ(bad_input.status, 2);
  EXPECT_EQ(count_of(bad_input.err, "u starts at -0.5 at x = 8.5"), 1) << bad_input.err;
  EXPECT_FALSE(exists("case.out"));

  const Outcome failure = epifront("run case.yaml --set 'model.equations.u=sqrt(1 - t*(x > 8))'", 3);
  EXPECT_EQ(failure.status, 1);
  EXPECT_EQ(count_of(failure.err, "at t = 1: the rate of u turns NaN at x = 8.5"), 1) << failure.err;
  EXPECT_THAT(read("case.out/summary.json"), HasSubstr("\"status\": \"failed\""));
  EXPECT_GT(frames("case.out").size(), 10);
}

} // namespace
} // namespace epifront
