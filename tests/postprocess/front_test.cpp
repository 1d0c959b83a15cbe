#include "tests/support/cases.hpp"

namespace epifront {
namespace {

const std::string wave = source_path("inputs/wave.yaml");

constexpr const char* fisher = R"(
model: fisher-kpp
mesh: {x: [0, 350], cells: 7000}
initial: {u: x < 2}
time: {end: 150}
front: {species: u, level: 0.5}
)";

const Overrides short_fisher{"mesh={x: [0, 150], cells: 1500}", "time.end=50"};

Overrides operator+(Overrides first, const Overrides& second) {
  first.insert(first.end(), second.begin(), second.end());
  return first;
}

/// What the README says of every front in 1-D.
constexpr double published_bound = 5e-4;

void expect_speed(const FrontResult& front, const std::string& kind, double exact,
                  double tolerance = published_bound) {
  EXPECT_EQ(front.status, "ok") << front.note;
  EXPECT_EQ(front.kind, kind);
  EXPECT_THAT(front.speed, is_within(tolerance, exact));
  EXPECT_THAT(front.note,
              HasSubstr(kind == "pulled" ? "covers the fit, the mesh and the time step" : "leaves out"));
  std::printf("%s %s: error %+.1e, uncertainty %.1e\n", front.direction.name().c_str(), kind.c_str(),
              front.speed / exact - 1, front.uncertainty / std::abs(exact));
}

void expect_pulled(const FrontResult& front, double v_min, double tolerance = published_bound) {
  expect_speed(front, "pulled", v_min, tolerance);
  EXPECT_THAT(front.v_min, is_within(2e-6, v_min));
  EXPECT_NEAR(front.speed, v_min, front.uncertainty);
  EXPECT_LT(front.uncertainty, 4 * tolerance * v_min);
  EXPECT_LT(front.raw_speed, front.speed);
}

void expect_no_speed(const FrontResult& front, const std::string& status) {
  EXPECT_EQ(front.status, status) << front.note;
  EXPECT_TRUE(std::isnan(front.speed));
}

TEST(Front, RunsDownwindAtTheMinimumSpeed) {
  const Result result = simulate(wave);
  expect_pulled(result.front("+x"), 0.0918764);
  expect_no_speed(result.front("-x"), "met the boundary");
}

TEST(Front, RunsUpwindAtTheMinimumSpeed) {
  expect_pulled(
      simulate(wave, {"initial.I_h=0.1*(x > 178)", "mesh={x: [0, 180], cells: 2500}", "time.end=2600"})
          .front("-x"),
      0.0527986);
}

TEST(Front, OfTheReducedModelRunsAtTheMinimumSpeed) {
  expect_pulled(
      simulate("model: plant-malaria-reduced\nmesh: {x: [0, 260], cells: 2600}\ninitial: {I_h: 0.1*(x < 2)}\n"
               "time: {end: 6500}\nfront: {species: I_h, level: 0.005}")
          .front("+x"),
      0.0324743);
}

TEST(Front, OfFishersEquationRunsAtTwo) {
  expect_pulled(simulate(fisher).front("+x"), 2);
}

TEST(Front, DoesNotDependOnHowOftenOutputIsWritten) {
  expect_pulled(simulate(wave, {"output.every=2000"}).front("+x"), 0.0918764);
}

TEST(Front, RetreatsBeforeAStrongWind) {
  const Result result = simulate(
      fisher, {"K=3", "mesh={x: [0, 600], cells: 12000}", "initial.u=abs(x - 20) < 2", "time.end=100"});
  expect_speed(result.front("-x"), "pulled", -1);
  expect_speed(result.front("+x"), "pulled", 5);
}

TEST(Front, OfAblowitzAndZeppetellaKeepsItsOwnSpeed) {
  const Result result =
      simulate(fisher, short_fisher + Overrides{"initial.u=(1 + exp((x - 15)/sqrt(6)))^-2"});
  expect_speed(result.front("+x"), "shallow-tailed", 5 / std::sqrt(6.0));
  EXPECT_THAT(result.front("+x").v_min, is_within(1e-9, 2));
}

TEST(Front, ThatIsBistableHasItsOwnSpeedAndNoMinimum) {
  for (const double a : {0.25, 0.7}) {
    const Result result = simulate(
        fisher, short_fisher + Overrides{"model.equations.u=u*(1 - u)*(u - " + std::to_string(a) + ")",
                                         "initial.u=x < 70"});
    expect_speed(result.front("+x"), "bistable", (1 - 2 * a) / std::sqrt(2.0));
    EXPECT_TRUE(std::isnan(result.front("+x").v_min));
  }
}

TEST(Front, ThatIsPushedIsReportedSo) {
  // Hadeler & Rothe: for u(1 - u)(1 + k u) with k > 2 the speed is sqrt(k/2) + sqrt(2/k).
  expect_speed(simulate(fisher, {"model.equations.u=u*(1 - u)*(1 + 8*u)", "mesh={x: [0, 120], cells: 4000}",
                                 "time.end=40"})
                   .front("+x"),
               "pushed", 2.5);
}

TEST(Front, FromAPointRunsAtTheRaySpeeds) {
  const Result result =
      simulate(source_path("inputs/outbreak.yaml"), {"mesh={x: [-40, 130], y: [32, 112], cells: [680, 320]}",
                                                     "time.end=1000", "output.every=1000"});
  expect_pulled(result.front("+x"), 0.0918764, 1e-2);
  expect_pulled(result.front("-x"), 0.0527986, 1e-2);
  expect_pulled(result.front("+y"), 0.0683793, 1e-2);
}

TEST(Front, OfFishersEquationIn2DIsNotOvertakenByRipples) {
  const Result result =
      simulate(fisher, {"mesh={x: [0, 130], y: [0, 130], cells: [520, 520]}", "initial.u=(x < 2)*(y < 2)",
                        "time.end=60", "output.every=60", "front.origin=[0, 0]"});
  expect_pulled(result.front("+x"), 2, 1e-2);
}

TEST(Front, ThatIsStraightIn2DRunsAtTheNormalSpeed) {
  const Result result =
      simulate(wave, {"mesh={x: [0, 1], y: [0, 200], cells: [4, 2000]}",
                      "boundary={left: periodic, right: periodic}", "initial.I_h=0.1*(y < 2)"});
  expect_pulled(result.front("+y"), 0.0710395, 2e-3);
}

TEST(Front, UsesTheStateThatLiesAheadOfIt) {
  // Kendall's SIR wave: v_min = 2 sqrt(D (beta S - gamma)), with the S of the case and not that of the model.
  const std::string sir = R"(
model:
  species: {S: {initial: 1}, I: {infected: true, diffusion: 1}}
  equations: {S: -S*I, I: S*I - I}
mesh: {x: [0, 250], cells: 2500}
initial: {I: 0.1*(x < 2), S: 2 - 0.5*(x < 2)}
time: {end: 100}
front: {level: 0.01})";
  expect_pulled(simulate(sir).front("+x"), 2);
  const FrontResult uneven = simulate(sir, {"initial.S=2 + 0.3*sin(x)"}).front("+x");
  EXPECT_EQ(uneven.kind, "average");
  EXPECT_TRUE(std::isnan(uneven.v_min));
}

TEST(Front, HasNoMinimumSpeedWhereParametersVary) {
  const FrontResult front = simulate(fisher, short_fisher + Overrides{"r=1 + 0.5*sin(x)"}).front("+x");
  EXPECT_EQ(front.kind, "average");
  EXPECT_THAT(front.note, HasSubstr("varies in space or time through r"));
  EXPECT_TRUE(std::isnan(front.v_min));
}

TEST(Front, SaysWhyItHasNoSpeed) {
  expect_no_speed(simulate(wave, {"b=0.03"}).front("+x"), "died");
  expect_no_speed(simulate(wave, {"b=0.03", "time.end=300"}).front("+x"), "died");
  expect_no_speed(simulate(wave, {"front.level=5", "time.end=100"}).front("+x"), "never formed");
  expect_no_speed(simulate(wave, {"mesh={x: [0, 12], cells: 120}"}).front("+x"), "met the boundary");
  expect_no_speed(simulate(wave, {"mesh.cells=125"}).front("+x"), "under-resolved");
  expect_no_speed(simulate(wave, {"solver.dt=24", "output.every=2000"}).front("+x"), "under-resolved");
  expect_no_speed(simulate(wave, {"time.end=40"}).front("+x"), "not settled");
  expect_no_speed(
      simulate(fisher, {"model.equations.u=u*(1 - u)*(u - 0.1)", "mesh.cells=200", "initial.u=x < 20"})
          .front("+x"),
      "under-resolved");
}

} // namespace
} // namespace epifront
