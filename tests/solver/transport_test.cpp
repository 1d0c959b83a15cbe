#include "solver/transport/face_flux.hpp"
#include "tests/support/cases.hpp"

namespace epifront {
namespace {

constexpr const char* tracer = R"(
model:
  species: {u: {diffusion: D, advection: [K, K_y]}}
  parameters: {D: 0, K: 0, K_y: 0}
  equations: {u: 0}
mesh: {x: [0, 10], cells: 200}
time: {end: 3}
output: {every: 1}
)";

TEST(Transport, ConservesMassAcrossAJumpInDiffusion) {
  for (const char* boundary : {"boundary=no-flux", "boundary=periodic"}) {
    const Result result =
        simulate(tracer, {"mesh={x: [0, 10], y: [0, 7], cells: [37, 29]}", boundary, "D=if(x < 5, 2, 1e-3)",
                          "K=0.4 + 0.3*sin(y)", "K_y=-0.2*cos(x + t)",
                          "initial.u=0.1 + exp(-(x - 4)^2 - (y - 3)^2)", "time.end=200"});
    EXPECT_THAT(result.means.at("u"), testing::Each(is_within(1e-12, result.means.at("u").front())))
        << boundary;
  }
}

TEST(Transport, CarriesTheExactSteadyFluxThroughTwoMaterials) {
  const Result result = simulate(
      tracer, {"D=if(x < 4, 1, 100)", "boundary={left: {value: 1}, right: {value: 0}}", "time.end=500"});
  const double flux = 1 / (4 / 1.0 + 6 / 100.0);
  EXPECT_LT(result.error("u", [&](double x, double) { return x < 4 ? 1 - flux * x : flux * (10 - x) / 100; }),
            1e-9);
}

TEST(Transport, CarriesAStepAtPecletNumber100WithoutOscillating) {
  for (const int sign : {1, -1}) {
    const Result result =
        simulate(tracer, {"K=" + std::to_string(sign), "D=0.05/100", "boundary=open", "solver.rtol=1e-6",
                          sign > 0 ? "initial.u=x < 2" : "initial.u=x > 8"});
    std::vector<double> u = result.fields.at("u");
    if (sign < 0) std::reverse(u.begin(), u.end());
    double variation = 0;
    for (std::size_t i = 1; i < u.size(); ++i)
      variation += std::abs(u[i] - u[i - 1]);
    EXPECT_NEAR(variation, 1, 1e-6);
    EXPECT_THAT(u, testing::Each(testing::DoubleNear(0.5, 0.5 + 1e-6)));
    EXPECT_NEAR(result.final("u"), 0.5, 1e-9);
    // First-order upwinding would smear the step over 20 cells.
    EXPECT_LE(std::ranges::count_if(u, [](double value) { return value > 0.1 && value < 0.9; }), 7);
  }
}

TEST(Transport, PilesUpAgainstAWallAsTheExactSolutionDoes) {
  const Result result = simulate(tracer, {"K=0.5", "D=1", "initial.u=1", "time.end=300"});
  EXPECT_LT(result.error("u", [](double x, double) { return 5 * std::exp(x / 2) / std::expm1(5.0); }), 1e-3);
}

TEST(Transport, TakesInAnInwardFluxOnEachSide) {
  const Result result =
      simulate(tracer, {"mesh={x: [0, 10], y: [0, 4], cells: [10, 9]}", "D=1",
                        "boundary={left: {flux: 1}, right: {flux: 2}, bottom: {flux: 3}, top: {flux: x*t}}"});
  EXPECT_THAT(result.final("u") * 40, is_within(1e-12, 3 * (4 + 8 + 30) + 50 * 4.5));
}

TEST(Transport, KeepsEachSpeciesOwnBoundary) {
  const Result result =
      simulate(tracer, {"model.species.v={diffusion: D, initial: 2}", "model.equations.v=0", "D=50",
                        "time.end=50", "boundary.right={u: {value: 3}, default: no-flux}"});
  EXPECT_THAT(result.final("u"), is_within(1e-6, 3));
  EXPECT_THAT(result.final("v"), is_within(1e-12, 2));
}

TEST(Transport, HasADispersionRelationOfSecondOrder) {
  for (const double drift : {0.05, -0.05, 40.0, -40.0})
    for (const double decay : {0.6, -0.6})
      EXPECT_THAT(discrete_growth(0.125, drift, 0.01, decay),
                  is_within(1e-4, 0.125 * decay * decay + drift * decay));
}

TEST(Drift, GetsPastUndershootsThatItHeapsAgainstAMask) {
  const Result result = simulate(R"(
model:
  species: {S: {initial: 1}, I: {initial: 0.05*(x < 4), diffusion: 0.01*(1 + x), advection: [5, -0.1]}}
  equations: {S: -0.5*S*I^1.5, I: 0.5*S*I^1.5}
mesh: {x: [0, 10], y: [0, 4], cells: [7, 5], mask: x + y < 11}
output: {cumulative: {cases: 0.5*S*I}}
time: {end: 1}
)");
  EXPECT_THAT(result.final("S") + result.final("I"), is_within(1e-9, 1 + 0.05 * 15 / 31));
  EXPECT_LT(result.summary.steps, 1000);
}

TEST(Drift, MayComeToNeedTheLimiterThroughAnEvent) {
  for (const std::string method : {"bdf", "arkimex"}) {
    const Result result = simulate(R"(
model: {species: {u: {initial: 1, diffusion: D, advection: [0, 1]}}, parameters: {D: 1}, equations: {u: -0.1*u}}
mesh: {x: [0, 10], y: [0, 4], cells: [7, 5]}
events: [{at: 0.5, set: {D: 0.01}}]
time: {end: 1}
)",
                                   {"solver.method=" + method});
    EXPECT_THAT(result.final("u"), is_within(1e-4, std::exp(-0.1)));
  }
}

} // namespace
} // namespace epifront
