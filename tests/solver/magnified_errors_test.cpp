// Cases in which an error far below the tolerance is magnified later. All run at the default settings, unless
// the test is about another. Values that are not closed forms are SciPy's, at tight tolerances.
#include "tests/support/cases.hpp"

#include <fmt/format.h>
#include <numbers>

namespace epifront {
namespace {

using std::numbers::pi;
using testing::ElementsAre;
using testing::IsEmpty;

const std::vector<std::string> each_dimension{"mesh=null", "mesh={x: [0, 10], cells: 8}",
                                              "mesh={x: [0, 10], y: [0, 10], cells: [8, 8]}",
                                              "mesh={x: [0, 10], y: [0, 10], cells: [70, 50]}"};

constexpr const char* dry_season = R"(
model:
  species: {M: {initial: 1000, diffusion: D}}
  parameters: {mean: 0.02, swing: 0.3, D: 0.1}
  equations: {M: (mean + swing*cos(2*pi*t/365))*M - 0.0002*M^2}
time: {end: 1100}
output: {every: 20}
)";

/// 1/M obeys a linear equation, whose integral is taken by Simpson's rule.
double dry_season_exact(double t, double swing) {
  const auto gain = [&](double s) { return 0.02 * s + swing * 365 / (2 * pi) * std::sin(2 * pi * s / 365); };
  constexpr int intervals = 20'000;
  double sum = 0;
  for (int k = 0; k <= intervals; ++k)
    sum += (k == 0 || k == intervals ? 1 : k % 2 == 1 ? 4 : 2) * std::exp(gain(t * k / intervals) - gain(t));
  return 1 / (std::exp(-gain(t)) / 1000 + 0.0002 * sum * t / (3 * intervals));
}

TEST(Troughs, ComeBackAtTheRightTimeInEachDimension) {
  ASSERT_THAT(dry_season_exact(800, 0.3), is_within(1e-6, 755.031));
  for (const std::string& mesh : each_dimension) {
    for (const double swing : {0.15, 0.3, 1.5}) {
      const Result result = simulate(dry_season, {mesh, fmt::format("swing={}", swing)});
      for (const int output : {20, 39, 40, 55})
        EXPECT_THAT(result.means.at("M")[output], is_within(0.01, dry_season_exact(20 * output, swing)))
            << mesh << swing;
      EXPECT_THAT(result.summary.warnings, IsEmpty());
    }
  }
}

TEST(Troughs, AreFollowedByEachMethodAndAtAGivenTolerance) {
  for (const char* solver :
       {"solver.method=bdf", "solver.method=arkimex", "solver.rtol=1e-5", "solver.atol=0.01"})
    EXPECT_THAT(simulate(dry_season, {each_dimension[2], solver}).means.at("M")[40], is_within(0.01, 755.031))
        << solver;
}

TEST(Troughs, InOnePartOfTheLandComeBackToo) {
  const Result result = simulate(dry_season, {"mesh={x: [0, 10], y: [0, 10], cells: [60, 60]}", "D=0",
                                              "swing=0.3*(x < 2)", "time.end=800"});
  EXPECT_LT(result.error("M", [](double x, double) { return x < 2 ? 755.031 : dry_season_exact(800, 0); }),
            7);
}

TEST(Troughs, InAHabitatOfOneCellComeBackToo) {
  const std::vector<Overrides> ponds{
      {"mesh={x: [0, 120], y: [0, 120], cells: [120, 120]}",
       "swing=0.3*(abs(x - 61.5) < 0.5)*(abs(y - 40.5) < 0.5)"},
      {"mesh={x: [0, 1000], cells: 1000}", "swing=if(abs(x - 61.5) < 0.5, 0.3, 0)"},
      {"mesh={x: [0, 1000], cells: 1000}", "swing=0",
       "events=[{at: 0, where: abs(x - 61.5) < 0.5, set: {swing: 0.3}}]"}};
  for (Overrides overrides : ponds) {
    overrides.insert(overrides.end(), {"D=0", "time.end=800", "output.every=800"});
    EXPECT_THAT(simulate(dry_season, overrides).summary.final[0].max, is_within(0.01, 755.031))
        << overrides[1];
  }
}

TEST(Troughs, BelowTheLastDigitOfAShareGetAWarning) {
  // The logit of u rises to 200 s and falls again, so 1 - u gets as small as exp(-200 s).
  const std::string share = "model: {species: {u: {initial: 0.5}}, parameters: {s: 0}, equations: {u: 'if(t "
                            "< 200, s, -s)*u*(1 - u)'}}\ntime: {end: 400}";
  for (const char* rate : {"s=0.15", "s=0.3", "s=3"})
    EXPECT_THAT(simulate(share, {rate}).summary.warnings, ElementsAre(HasSubstr("very close to 1"))) << rate;
  // What round-off leaves of 1 - u differs from rate to rate, and must never make a pilot's runs agree.
  for (int hundredths = 20; hundredths < 60; ++hundredths)
    EXPECT_THAT(simulate(share, {"s=" + std::to_string(hundredths) + "/100"}).summary.warnings,
                testing::SizeIs(1))
        << hundredths;
  const Result shallow = simulate(share, {"s=0.07"});
  EXPECT_THAT(shallow.final("u"), is_within(0.01, 0.5));
  EXPECT_THAT(shallow.summary.warnings, IsEmpty());
  EXPECT_THAT(simulate(share, {"s=0.3", "initial.u=1"}).summary.warnings, IsEmpty());
}

TEST(Troughs, OfThreeRivalsKeepTheirOrder) {
  const Result result = simulate(R"(
model:
  species: {A: {initial: 0.6}, B: {initial: 0.6}, C: {initial: 0.1}}
  equations: {A: A*(1 - A - 0.8*B - 1.3*C), B: B*(1 - 1.3*A - B - 0.8*C), C: C*(1 - 0.8*A - 1.3*B - C)}
time: {end: 3000}
output: {every: 1500})");
  EXPECT_THAT(result.means.at("A")[1], is_within(1e-5, 0.999991));
  EXPECT_THAT(result.means.at("B")[1], is_within(0.01, 7.466e-6));
  EXPECT_THAT(result.summary.warnings, IsEmpty());
}

TEST(Troughs, DeeperThanFloatingPointGetAWarning) {
  // It falls to exp(-1000), and is back at 1 when t = 2 pi.
  const Result result =
      simulate("model: {species: {u: {initial: 1}}, equations: {u: -500*sin(t)*u}}\ntime: {end: 2*pi}",
               {"solver.rtol=1e-6"});
  EXPECT_THAT(result.summary.warnings, ElementsAre(HasSubstr("in doubt from t = ")));
}

TEST(Troughs, CostNothingWhereNoSpeciesComesBack) {
  const Result result =
      simulate("model: {species: {u: {initial: 1 + x, diffusion: 1}}, equations: {u: -u}}\n"
               "mesh: {x: [0, 1], y: [0, 1], cells: [8, 8]}\ntime: {end: 3650}\noutput: {every: 3650}");
  EXPECT_LT(result.summary.steps, 150); // Following it down to underflow would take 2,000.
  EXPECT_THAT(result.final("u"), is_within(0, 0, 1e-6));
}

constexpr const char* turing = R"(
model:
  species:
    I: {initial: 1 + 0.01*sin(1000*x*y), diffusion: 1, infected: true}
    S: {initial: 0.9, diffusion: 10}
  equations: {I: 0.1 - I + I^2*S, S: 0.9 - I^2*S}
mesh: {x: [0, 40], y: [0, 40], cells: [40, 40]}
time: {end: 300}
)";

TEST(FaintPatterns, ReachTheirFullSize) {
  const Summary summary = simulate(turing).summary;
  EXPECT_THAT(summary.final[0].min, is_within(0.01, 0.43445));
  EXPECT_THAT(summary.final[0].max, is_within(0.01, 1.57911));
}

TEST(FaintPatterns, GrowAtTheirTrueRateOnMeshesOfAnySize) {
  // One cosine is an eigenvector of the grid's Laplacian. J is [0.8, 1; -1.8, -1], and the faster mode
  // dominates.
  const double k2 = std::pow(2 * std::sin(pi / 10), 2);
  const double a = 0.8 - k2;
  const double d = -1 - 10 * k2;
  const double root = std::sqrt((a - d) * (a - d) / 4 - 1.8);
  const double rate = (a + d) / 2 + root;
  const double amplitude = 1e-7 * (0.5 + (a - d) / (4 * root)) * std::exp(100 * rate);
  ASSERT_GT(amplitude, 1e-5);
  for (const int cells : {20, 400}) {
    const Result result =
        simulate(turing, {fmt::format("mesh={{x: [0, {0}], y: [0, 8], cells: [{0}, 8]}}", cells),
                          "initial.I=1 + 1e-7*cos(pi*x/5)", "time.end=100", "output.every=100"});
    EXPECT_LT(result.error("I", [&](double x, double) { return 1 + amplitude * std::cos(pi * x / 5); }),
              0.01 * amplitude)
        << cells;
  }
}

TEST(FaintSwings, GrowFromNearAnUnstableFocus) {
  // Around (2, 2) the radius obeys r' = r (0.05 - r^2), and the angle turns at the rate 1.
  const double radius = std::sqrt(0.05 / (1 + (0.05 / 1e-12 - 1) * std::exp(-0.1 * 250)));
  for (const std::string& mesh : each_dimension) {
    const Result result = simulate(R"(
model:
  species: {u: {initial: 2 + 1e-6, diffusion: 1}, v: {initial: 2}}
  definitions: {p: u - 2, q: v - 2, gain: 0.05 - p^2 - q^2}
  equations: {u: gain*p - q, v: gain*q + p}
time: {end: 250}
output: {every: 250})",
                                   {mesh});
    EXPECT_NEAR(result.final("u"), 2 + radius * std::cos(250.0), 0.01 * 2.2) << mesh;
    EXPECT_NEAR(result.final("v"), 2 + radius * std::sin(250.0), 0.01 * 2.2) << mesh;
  }
}

TEST(Cycles, KeepTheirPhaseOverManyTurns) {
  // The angle turns at the rate r^2, which is constant, so any loss of amplitude becomes a growing lag.
  for (const std::string& mesh : {each_dimension[0], each_dimension[2]}) {
    const Result result = simulate(R"(
model:
  species: {p: {initial: 1, nonnegative: false}, q: {nonnegative: false}}
  equations: {p: -(p^2 + q^2)*q, q: (p^2 + q^2)*p}
time: {end: 40*pi}
output: {every: 40*pi})",
                                   {mesh});
    EXPECT_NEAR(result.final("p"), 1, 0.01) << mesh;
    EXPECT_NEAR(result.final("q"), 0, 0.01) << mesh;
  }
}

constexpr const char* measles = R"(
model:
  species: {S: {initial: 0.06}, E: {initial: 0.001, infected: true}, I: {initial: 0.001, diffusion: 0.1, infected: true}}
  parameters: {b0: 17/5, a: 0.25, s: 1/8, g: 1/5, m: 1/(70*365)}
  definitions: {inc: b0*(1 + a*cos(2*pi*t/365))*S*I}
  equations: {S: m - inc - m*S, E: inc - (s + m)*E, I: s*E - (g + m)*I}
time: {end: 7300}
output: {times: [5000]}
mesh: {x: [0, 10], y: [0, 10], cells: [8, 8]}
)";

TEST(Sensitivity, OfSeasonalMeaslesIsMetByALowerTolerance) {
  const Result result = simulate(measles);
  EXPECT_THAT(result.means.at("S")[1], is_within(0.01, 0.0416));
  EXPECT_LT(result.summary.accuracy.rtol, 1e-3);
}

TEST(Sensitivity, ToAGivenToleranceGetsAWarningAndLeavesItAlone) {
  const Summary summary = simulate(measles, {"solver.rtol=1e-3"}).summary;
  EXPECT_EQ(summary.accuracy.rtol, 1e-3);
  EXPECT_THAT(summary.warnings,
              ElementsAre(testing::ContainsRegex("in doubt from t = .* Lower solver.rtol")));
  EXPECT_LT(summary.accuracy.doubtful_from, 5000);
}

TEST(Sensitivity, OfChaosGetsAWarningWithTheTime) {
  const std::string lorenz = R"(
model:
  species: {a: {initial: 1, nonnegative: false}, b: {initial: 1, nonnegative: false}, c: {initial: 20}}
  equations: {a: 10*(b - a), b: a*(28 - c) - b, c: a*b - 8/3*c}
time: {end: 100})";
  // Errors grow as exp(0.906 t), so even round-off has the size of the solution by t = 50.
  const Summary summary = simulate(lorenz).summary;
  EXPECT_THAT(summary.warnings, ElementsAre(HasSubstr("in doubt from t = ")));
  EXPECT_GT(summary.accuracy.doubtful_from, 10);
  EXPECT_LT(summary.accuracy.doubtful_from, 50);
  EXPECT_THAT(simulate(lorenz, {"time.end=10"}).summary.warnings, IsEmpty());
}

TEST(ChosenTolerance, DependsNeitherOnTheCellsNorOnTheOutputTimes) {
  const double chosen = simulate(measles, {"time.end=2000", "output.times=[1]"}).summary.accuracy.rtol;
  for (const char* cells : {"mesh.cells=[2, 2]", "mesh.cells=[40, 50]"})
    EXPECT_EQ(simulate(measles, {"time.end=2000", "output={every: 7}", cells}).summary.accuracy.rtol, chosen)
        << cells;
}

constexpr const char* spinning_ripple = R"(
model:
  species: {p: {initial: 1e-3*cos(20*pi*x), nonnegative: false, diffusion: 1}, q: {nonnegative: false, diffusion: 1}}
  parameters: {w: 3}
  equations: {p: -w*q, q: w*p}
mesh: {x: [0, 1], cells: 100}
time: {end: 40}
output: {every: 40}
)";

TEST(FixedSteps, StopWhereTheyAreUnstable) {
  const std::vector<Overrides> unstable{{"w=3"},
                                        {"w=10"},
                                        {"w=2", "time.end=400"},
                                        {"w=1.5", "mesh={x: [0, 1], y: [0, 1], cells: [50, 50]}",
                                         "initial.p=cos(3*pi*x)*cos(pi*y)", "time.end=400"},
                                        {"initial.p=1 + 1e-3*cos(20*pi*x)", "model.equations.q=w*(p - 1)"}};
  for (Overrides overrides : unstable) {
    overrides.emplace_back("solver.dt=1");
    EXPECT_THAT(error_of([&] { simulate(spinning_ripple, overrides); }, exit_failed),
                testing::ContainsRegex("the fixed step is unstable at t = .* Make solver.dt shorter"))
        << overrides[0];
  }
}

TEST(FixedSteps, ThatFollowTheOscillationAreStableAsAreAdaptiveOnes) {
  for (const char* solver : {"solver={dt: 0.2}", "solver={}"})
    EXPECT_LT(simulate(spinning_ripple, {solver}).error("p", [](double, double) { return 0; }), 1e-9)
        << solver;
}

TEST(FixedSteps, ThatAreStableButFarTooLongGetAWarning) {
  EXPECT_THAT(
      simulate(spinning_ripple, {"mesh=null", "model.species.p.initial=1", "solver.dt=0.5"}).summary.warnings,
      ElementsAre(testing::ContainsRegex("in doubt from t = .* Shorten solver.dt")));
}

} // namespace
} // namespace epifront
