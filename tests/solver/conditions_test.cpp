// Events with `when`.
#include "tests/support/cases.hpp"

#include <fmt/format.h>
#include <numbers>

namespace epifront {
namespace {

constexpr const char* culled = R"(
model: {species: {u: {initial: 0.01}}, parameters: {r: 1}, equations: {u: r*u*(1 - u)}}
events: [{when: u > 0.5, set: {u: 0.1}}]
time: {end: 10}
)";

/// Logistic growth takes log(99) from 0.01 to 0.5, and log(9) from 0.1.
const std::vector<double> cull_times{std::log(99.0), std::log(99.0 * 9), std::log(99.0 * 81)};

std::vector<double> firing_times(const Result& result) {
  std::vector<double> times;
  if (result.summary.firings)
    for (const auto& firing : *result.summary.firings)
      times.push_back(firing.first);
  return times;
}

TEST(Conditions, FireAtTheirTimeWhateverTheOutputTimes) {
  for (const std::string method : {"factored", "bdf", "arkimex"})
    for (const std::string every : {"10", "0.37", "log(99)"}) {
      Overrides overrides{"solver.method=" + method, "output.every=" + every};
      if (method != "factored") overrides.emplace_back("solver.rtol=1e-12");
      EXPECT_LT(largest_difference(firing_times(simulate(culled, overrides)), cull_times), 1e-6)
          << method << ", every " << every;
    }
}

TEST(Conditions, FireOnTheMeanOfAMesh) {
  const Result result =
      simulate(culled, {"mesh={x: [0, 2], y: [0, 1], cells: [10, 4]}", "initial.u=0.01*x",
                        "model.species.u.diffusion=0.1", "model.equations.u=u*(1 - mean(u))",
                        "solver.rtol=1e-8", "events=[{when: integral(u) > 1, set: {u: u/5}}]"});
  EXPECT_LT(largest_difference(firing_times(result), cull_times), 1e-6);
}

TEST(Conditions, FireOnceOrAtTheStartOrInAChain) {
  const Result once = simulate(culled, {"events=[{when: u > 0.5, once: true, set: {u: 0.1}}]"});
  EXPECT_LT(largest_difference(firing_times(once), {cull_times[0]}), 1e-6);
  EXPECT_EQ(firing_times(simulate(culled, {"initial.u=0.6", "events=[{when: u > 0.5, set: {r: 0}}]"})),
            std::vector{0.0});
  EXPECT_THAT(firing_times(simulate(culled, {"r=0"})), testing::IsEmpty());
  const Result chain =
      simulate(culled, {"events=[{when: u < 0.005, set: {r: 0}}, {when: u > 0.5, set: {u: 0.001}}]"});
  EXPECT_LT(largest_difference(firing_times(chain), {cull_times[0], cull_times[0]}), 1e-6);
  EXPECT_DOUBLE_EQ(chain.final("u"), 0.001);
}

// u = sin t is over the level for 0.003 in each turn, which is far less than a step.
TEST(Conditions, FindAPeakThatJustPassesTheLevel) {
  const Result result = simulate(R"(
model:
  species: {u: {nonnegative: false}, v: {initial: 1, nonnegative: false}, count: {}}
  equations: {u: v, v: -u, count: 0}
events: [{when: u > cos(0.0015) and t > 1, set: {count: count + 1}}]
time: {end: 15}
solver: {rtol: 1e-9}
output: {every: 15}
)");
  constexpr double pi = std::numbers::pi;
  EXPECT_LT(largest_difference(firing_times(result), {pi / 2 - 0.0015, 2.5 * pi - 0.0015, 4.5 * pi - 0.0015}),
            1e-4);
  EXPECT_EQ(result.final("count"), 3);
}

TEST(Conditions, FindSpellsThatAreShorterThanAStep) {
  const auto times_of = [](const std::string& condition) {
    return firing_times(
        simulate(culled, {"model.equations.u=1", "initial.u=0", "time={date: 2025-01-01, end: 365}",
                          "output.every=365", "output.cumulative.total=u",
                          "events=[{when: '" + condition + "', set: {r: 2}}]"}));
  };
  for (const std::string band :
       {"u > 50.2 and u < 50.3", "abs(u - 50.25) < 0.05", "not (u < 50.2 or u > 50.3)", "total > 50.2^2/2"})
    EXPECT_LT(largest_difference(times_of(band), {50.2}), 1e-6) << band;
  EXPECT_EQ(times_of("mod(u, 10) > 9").size(), 36);
  EXPECT_EQ(times_of("(1 + u/1000)*sin(2*pi*t/7) > 0.5").size(), 53);
  EXPECT_LT(largest_difference(times_of("u > 1 and t > 2025-02-01"), {31}), 1e-6);
}

TEST(Conditions, ThatUndoEachOtherStopTheRun) {
  EXPECT_THAT(
      error_of(
          [] { simulate(culled, {"events=[{when: u > 0.5, set: {r: -1}}, {when: u < 0.5, set: {r: 1}}]"}); },
          exit_failed),
      HasSubstr("fires again and again at t = 4.595"));
}

TEST(Conditions, RefuseWhatHasNoOneTime) {
  const auto refusal = [](const Overrides& overrides) {
    return error_of([&] { make_case(culled, overrides); });
  };
  EXPECT_THAT(refusal({"mesh={x: [0, 1], cells: 4}"}),
              testing::AllOf(HasSubstr(":3:"), HasSubstr("Take a mean")));
  EXPECT_THAT(refusal({"events=[{when: u > 0.5, at: 3, set: {u: 0}}]"}),
              HasSubstr("'when' sets the times itself"));
  EXPECT_THAT(refusal({"events=[{when: u == 0.5, set: {u: 0}}]"}), HasSubstr("write > or <"));
  EXPECT_THAT(refusal({"events=[{when: u > 0 and t == 3, set: {u: 0}}]"}), HasSubstr("write > or <"));
  EXPECT_THAT(refusal({"events=[{when: t > 2025-02-01, set: {u: 0}}]"}),
              HasSubstr("in a case that has `time: {date"));
  EXPECT_THAT(refusal({"events=[{at: 3, once: true, set: {u: 0}}]"}), HasSubstr("'once' needs 'when'"));
}

} // namespace
} // namespace epifront
