// Searches for controls in the test's own process. tests/end_to_end/control_test.cpp has ranks, folders and
// stops.
#include "postprocess/cost_effectiveness.hpp"
#include "tests/support/studies.hpp"

#include <numbers>

namespace epifront {
namespace {

const std::string steered_point = R"(
model: {species: {z: {initial: 1, nonnegative: false}}, parameters: {u: 0, w: 0}, equations: {z: u}}
time: {end: 1}
control: {controls: {u: [-5, 5]}, minimise: z^2 + u^2}
)";

OptimizeResult optimised(const Overrides& overrides, const std::string& source = steered_point) {
  return loaded_from(source, overrides).optimize({.keeps_maps = true});
}

double control_at(const OptimizeResult& result, const std::string& name, double t) {
  const std::vector<double> times = result.tables.at("controls").column("t");
  const std::vector<double> values = result.tables.at("controls").column(name);
  const auto k = std::upper_bound(times.begin() + 1, times.end() - 1, t) - times.begin();
  return std::lerp(values[k - 1], values[k], (t - times[k - 1]) / (times[k] - times[k - 1]));
}

void expect_a_sure_optimum(const OptimizeResult& result, double objective, double tolerance) {
  EXPECT_NEAR(number_at(result.json, "/objective"), objective, tolerance);
  EXPECT_EQ(result.json["converged"], true);
  EXPECT_EQ(result.json["warnings"], Json::array());
}

TEST(Controls, MeetTanh1InAnyRange) {
  for (const std::string range : {"[-5, 5]", "[-1000, 0]", "[-1e12, 0]", "[-.inf, .inf]"}) {
    const OptimizeResult result = optimised({"control.controls.u=" + range});
    expect_a_sure_optimum(result, std::tanh(1), 1e-7);
    for (const double t : {0.0, 0.3, 0.9})
      EXPECT_NEAR(control_at(result, "u", t), -std::sinh(1 - t) / std::cosh(1), 1e-3) << range;
  }
}

/// The values are from a direct method in SciPy, with 91 knots.
TEST(Controls, MeetTheScheduleOfNetsAndSpraying) {
  const OptimizeResult result = load(source_path("inputs/control/nets.yaml")).optimize();
  expect_a_sure_optimum(result, 7.56346, 1e-4);
  EXPECT_THAT(number_at(result.json, "/objective_without"), is_within(1e-5, 60.51899));
  const std::vector<std::array<double, 3>> schedule{{10, 0.501, 0.095},  {30, 0.517, 0.0967},
                                                    {60, 0.475, 0.0929}, {90, 0.422, 0.0874},
                                                    {120, 0.345, 0.077}, {150, 0.216, 0.0502}};
  for (const auto& [t, nets, spraying] : schedule) {
    EXPECT_NEAR(control_at(result, "epsilon", t), nets, 0.002) << t;
    EXPECT_NEAR(control_at(result, "xi_m", t), spraying, 0.002) << t;
  }
}

/// Whoever can invest or consume does best to invest all until one unit of time is left.
TEST(Controls, SwitchAtTheBangBangTime) {
  constexpr double end = std::numbers::pi;
  const OptimizeResult result = optimised(
      {"model.equations.z=u*z", "time.end=pi", "control={controls: {u: [0, 1]}, minimise: (u - 1)*z}"});
  expect_a_sure_optimum(result, -std::exp(end - 1), 1e-5);
  EXPECT_EQ(control_at(result, "u", end - 1.003), 1);
  EXPECT_EQ(control_at(result, "u", end - 0.997), 0);
  EXPECT_NEAR(number_at(result.json, "/controls/u/mean") * end, end - 1, 1e-3);
}

TEST(Controls, FollowASingularArc) {
  const OptimizeResult result =
      optimised({"time.end=2.3", "control={controls: {u: [-1, 2]}, minimise: z^2}"});
  expect_a_sure_optimum(result, 1.0 / 3, 1e-6);
  EXPECT_EQ(control_at(result, "u", 0.8), -1);
  for (const double t : {1.3, 1.6, 2.0})
    EXPECT_NEAR(control_at(result, "u", t), 0, 0.02);
}

/// With z' = -u z and a budget B on u^2, the best u is sqrt(B/T).
TEST(Controls, KeepABudgetAndGiveItsPrice) {
  const Overrides decay{"model.equations.z=-u*z", "time.end=2"};
  const auto with = [&](const std::string& control) {
    return optimised({decay[0], decay[1], "control=" + control});
  };
  const OptimizeResult bound =
      with("{controls: {u: [0, 4]}, terminal: z, budget: {cost: u^2, at_most: 0.5}}");
  expect_a_sure_optimum(bound, std::exp(-1), 1e-6);
  EXPECT_LE(number_at(bound.json, "/budget/spent"), 0.5);
  EXPECT_THAT(number_at(bound.json, "/budget/price"), is_within(1e-3, std::exp(-1)));
  const OptimizeResult slack = with("{controls: {u: [0, 1]}, terminal: z, budget: {cost: u^2, at_most: 50}}");
  expect_a_sure_optimum(slack, std::exp(-2), 1e-6);
  EXPECT_EQ(number_at(slack.json, "/budget/price"), 0);
  expect_a_sure_optimum(with("{controls: {u: [0, 1]}, terminal: z, budget: {cost: u, at_most: 0}}"), 1, 1e-9);
  // The least effort that keeps a burden: the integral of u z is 1 - z(T).
  expect_a_sure_optimum(
      with("{controls: {u: [0, 4]}, minimise: u^2, budget: {cost: -u*z, at_most: exp(-1) - 1}}"), 0.5, 1e-5);
}

/// The best map levels z = exp(x - u) down to one value: u = max(x - 1, 0) for a budget of 1/2.
TEST(Controls, FillAMapToOneLevel) {
  const OptimizeResult result =
      optimised({"model.equations.z=-u*z", "mesh={x: [0, 2], cells: 40}", "initial.z=exp(x)",
                 "control={controls: {u: {range: [0, 3], varies: space}}, terminal: z, budget: {cost: u, "
                 "at_most: 0.5}}"});
  expect_a_sure_optimum(result, 2 * std::numbers::e - 1, 5e-4);
  const Frames maps = result.maps.value_or(Frames());
  std::vector<double> expected(maps.mesh.x.size());
  std::ranges::transform(maps.mesh.x, expected.begin(), [](double x) { return std::max(x - 1, 0.0); });
  EXPECT_LT(largest_difference(maps.fields.at(0).values, expected), 0.01);
}

TEST(Controls, ChooseADoseAThresholdOrAStartingValue) {
  const std::string once = "control.controls={u: {range: [0, 1], varies: never}}";
  for (const std::string use : {"initial.z=1 - u", "events=[{at: 0.5, set: {z: z - u}}]"})
    expect_a_sure_optimum(
        optimised({"model.equations.z=0", once, use, "control.minimise=3*u^2", "control.terminal=z^2"}), 0.75,
        1e-8);
  // z falls at the rate 1 until it is u, so it ends at u.
  expect_a_sure_optimum(optimised({"model.equations.z=w - 1", once, "events=[{when: z < u, set: {w: 1}}]",
                                   "control.minimise=u^2", "control.terminal=(z - 0.6)^2"}),
                        0.18, 1e-6);
}

TEST(Controls, LeaveACrestAndARootsBound) {
  expect_a_sure_optimum(optimised({"control.minimise=(u^2 - 1)^2"}), 0, 1e-8);
  // The least of u - 0.2 sqrt(u) is at 0.01, beside a bound at which the slope is infinite.
  expect_a_sure_optimum(optimised({"control.controls.u=[0, 9]", "control.minimise=u - 0.2*sqrt(u)"}), -0.01,
                        1e-7);
}

TEST(Controls, AreFoundAtAnySize) {
  const std::string endless = "control.controls.u=[0, .inf]";
  expect_a_sure_optimum(optimised({endless, "model.equations.z=-1e9*u", "control.minimise=z^2 + 1e18*u^2"}),
                        std::tanh(1), 1e-7);
  expect_a_sure_optimum(optimised({endless, "model.equations.z=-1e-9*u", "control.minimise=z^2 + 1e-18*u^2"}),
                        std::tanh(1), 1e-7);
  expect_a_sure_optimum(
      optimised({"model.equations.z=-u*z",
                 "control={controls: {u: [0, 1e6]}, terminal: z, budget: {cost: u^2, at_most: 1}}"}),
      std::exp(-1), 1e-6);
}

/// Effort that pays more where it is concentrated makes an even plan a saddle, and doing nothing a crest.
TEST(Controls, ConcentrateWhereThatPays) {
  const auto objective = [](const std::string& cost) {
    return number_at(optimised({"mesh={x: [0, 1], cells: 10}", "model.equations.z=0",
                                "control={controls: {u: {range: [0, 1], varies: space}}, minimise: " + cost +
                                    ", budget: {cost: u, at_most: 0.3}}"})
                         .json,
                     "/objective");
  };
  EXPECT_NEAR(objective("-u^2*(1 + x)"), -0.555, 1e-3);
  EXPECT_LT(objective("-u^2"), -0.25); // The even plan has -0.09, and the best -0.3.
}

/// With z' = -u z, all effort goes in at once, until the burden that is left equals a unit of effort.
TEST(Controls, GetKnotsForAShortBurst) {
  const OptimizeResult result =
      optimised({"mesh={x: [0, 1], y: [0, 1], cells: [2, 2]}", "model.equations.z=-u*z", "time.end=1000",
                 "control={controls: {u: {range: [0, 5], varies: both}}, minimise: z + u}"});
  const double burst = std::log(1000) / 5;
  EXPECT_THAT(number_at(result.json, "/objective"), is_within(2e-3, 0.2 + 5 * burst + 1 - burst / 1000));
}

TEST(Controls, BackOffFromPlansThatCannotBeRun) {
  const Json result = optimised({"model.species.z={initial: 1}", "model.equations.z=-u",
                                 "control={controls: {u: [0, 1.5]}, minimise: -sqrt(u)}"})
                          .json;
  EXPECT_NEAR(number_at(result, "/objective"), -1, 0.01);
  EXPECT_THAT(result["warnings"].dump(), HasSubstr("beside plans that cannot be run"));
}

TEST(Controls, FollowSeasonsOverManyYears) {
  expect_a_sure_optimum(
      optimised({"time.end=40",
                 "control.minimise=1 + (u - sin(2*pi*t))^2 + 0.01*(z - 1 - (1 - cos(2*pi*t))/(2*pi))^2"}),
      40, 0.02);
}

TEST(Controls, SayWhatIsWrong) {
  for (const auto& [changes, cause] : std::vector<std::pair<Overrides, std::string>>{
           {{"control.controls={w: [0, 1]}"}, "w has no effect on the objective"},
           {{"control.budget={cost: 2 + u^2, at_most: 1}"},
            "the least spending found within the controls' ranges is 2"},
           {{"control.controls.u=[-.inf, 0]", "control.minimise=z"}, "the objective is unbounded"},
           {{"control.controls.u=[0, 1]", "control.minimise=log(u)"}, "the objective is unbounded"},
           {{"control.controls={z: [0, 1]}"}, "z is a species"},
           {{"control.controls={uu: [0, 1]}"}, "did you mean"},
           {{"control.controls.u=[1, 0]"}, "lower end below"},
           {{"control.controls.u={varies: space}"}, "the case has no mesh"},
           {{"control={controls: {u: [0, 1]}}"}, "needs the key 'minimise' or 'terminal'"},
           {{"model.parameters.w={value: 2*u, range: [0, 1]}", "control.controls.u=[0, 1]"},
            "w = 2 is outside its range"}}) {
    const Overrides& overrides = changes;
    EXPECT_THAT(error_of([&] { optimised(overrides); }), HasSubstr(cause));
  }
  const OptimizeResult idle =
      optimised({"control.controls.w=[2, 3]", "control.budget={cost: w, at_most: 9}"});
  EXPECT_THAT(idle.json["warnings"].dump(), HasSubstr("w has no effect on the objective, and stays at 2"));
  EXPECT_NEAR(number_at(idle.json, "/objective"), std::tanh(1), 1e-7);
  EXPECT_NEAR(number_at(idle.json, "/budget/spent"), 2, 1e-9);
}

TEST(Controls, DoNotPassAJumpOffAsAnOptimum) {
  const Json result = optimised({"control.minimise=z^2 + u^2 + (z > 0.8)"}).json;
  EXPECT_EQ(result["converged"], false);
  EXPECT_THAT(result["warnings"].dump(), HasSubstr("does not change as its gradient says"));
}

/// With z' = u + w and the cost u^2 + 2 w^2, the objective is tanh(k)/k, for k^2 = 1, 1/2 or their sum.
TEST(Strategies, AreEachOptimised) {
  const Json rows =
      loaded_from(steered_point, {"model.equations.z=-u - w",
                                  "control={controls: {u: [0, 2], w: [0, 2]}, minimise: z^2 + u^2 + 2*w^2}"})
          .optimize({.compares_strategies = true})
          .json["strategies"];
  ASSERT_EQ(rows.size(), 4);
  std::size_t row = 1;
  for (const auto& [name, squared] : {std::pair("w", 0.5), {"u", 1.0}, {"u+w", 1.5}}) {
    const double k = std::sqrt(squared);
    const double burden = (std::tanh(k) / k + std::pow(std::cosh(k), -2)) / 2;
    const Json& found = rows[row++];
    EXPECT_EQ(found["strategy"], name);
    EXPECT_NEAR(number_at(found, "/objective"), std::tanh(k) / k, 1e-7);
    EXPECT_NEAR(number_at(found, "/averted"), 1 - burden, 1e-5);
    EXPECT_NEAR(number_at(found, "/acer"), (std::tanh(k) / k - burden) / (1 - burden), 1e-4);
  }
}

TEST(Strategies, AreMarkedWhereDominated) {
  using enum Strategy::Dominance;
  std::vector<Strategy> rows{{.controls = {"d"}, .averted = 10, .cost = 40},
                             {.controls = {}, .averted = 0, .cost = 0},
                             {.controls = {"a"}, .averted = 2, .cost = 2},
                             {.controls = {"x"}},
                             {.controls = {"b"}, .averted = 4, .cost = 20},
                             {.controls = {"c"}, .averted = 6, .cost = 45},
                             {.controls = {"a", "d"}, .averted = 10 + 1e-8, .cost = 40}};
  compare_strategies(rows, 1e-6);
  std::vector<Strategy::Dominance> marks(rows.size());
  std::ranges::transform(rows, marks.begin(), &Strategy::dominance);
  EXPECT_EQ(marks, (std::vector{none, none, extended, strict, none, strict, none}));
  EXPECT_EQ(rows[1].incremental_ratio, 1);
  EXPECT_EQ(rows[2].average_ratio, 5);
  EXPECT_TRUE(std::isnan(rows[2].incremental_ratio));
  EXPECT_EQ(rows[4].incremental_ratio, 38.0 / 8);
}

} // namespace
} // namespace epifront
