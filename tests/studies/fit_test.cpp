// Fits in the test's own process. tests/end_to_end/fit_test.cpp has ranks, folders and stops.
#include "studies/fit/chain_diagnostics.hpp"
#include "studies/fit/workshop.hpp"
#include "tests/support/studies.hpp"

#include <fmt/format.h>
#include <random>

namespace epifront {
namespace {

class Fits : public Workspace {
protected:
  /// y = a + b t, whose fits are known in closed form.
  static constexpr const char* line = R"(
model: {species: {y: {initial: a, nonnegative: false}}, parameters: {a: 1, b: 1, c: 1}, equations: {y: b}}
data: {seen: {series: seen.csv}}
time: {end: 6}
fit: {parameters: {a: [-50, 50], b: [-50, 50]}, observations: [{data: seen, model: y}]}
)";

  LoadedCase with_table(const std::string& table, const Overrides& overrides = {},
                        const std::string& text = line) const {
    write("seen.csv", table);
    return load_text(text, path("case.yaml"), {.set = overrides});
  }

  /// About the line 2.2 + 0.6 t, with the residuals -0.8, 0.6, 1, -0.6 and -0.2.
  static constexpr const char* five_rows = "t,y\n1,2\n2,4\n3,5\n4,4\n5,5\n";

  [[nodiscard]] std::string refusal(const std::string& table, const Overrides& overrides = {}) const {
    return error_of([&] { std::ignore = with_table(table, overrides).fit(); });
  }

  /// The largest error of a slope, as a share of the largest slope by that unknown.
  static double error_of_slopes(const LoadedCase& loaded, bool expects_exact) {
    Workshop workshop(loaded.parts(), {loaded.parts().ranks, no_listener()});
    EXPECT_EQ(workshop.predictor.has_exact_slopes(), expects_exact);
    const Vector point = workshop.coordinates.start();
    const Matrix slopes = workshop.predictor.with_slopes(point, workshop.stops);
    double worst = 0;
    for (Eigen::Index k = 0; k < point.size(); ++k) {
      const auto at = [&](double shift) {
        return workshop.predictor.values(point + shift * Vector::Unit(point.size(), k), workshop.stops);
      };
      constexpr double h = 1e-4;
      const Vector differences = (8 * (at(h) - at(-h)) - (at(2 * h) - at(-2 * h))) / (12 * h);
      const double error = (slopes.col(1 + k) - differences).cwiseAbs().maxCoeff<Eigen::PropagateNaN>() /
                           differences.cwiseAbs().maxCoeff();
      worst = std::isnan(error) ? INFINITY : std::max(worst, error);
    }
    return worst;
  }
};

TEST_F(Fits, MeetTheBoardingSchoolsValues) {
  const LoadedCase school = load(source_path("inputs/school/school.yaml"));
  const Json normal = school.fit().json;
  EXPECT_THAT(number_at(normal, "/estimates/beta/value"), is_within(1e-5, 1.669226));
  EXPECT_THAT(number_at(normal, "/estimates/gamma/value"), is_within(1e-5, 0.443450));
  EXPECT_THAT(number_at(normal, "/sum_of_squares"), is_within(1e-7, 4121.9415));
  EXPECT_THAT(number_at(normal, "/R0/value"), is_within(1e-5, 1.669226 / 0.443450));
  for (const std::string method : {"factored", "bdf"}) {
    const Json poisson = school
                             .set({"fit.observations.0.errors=poisson",
                                   "solver={method: " + method + (method == "bdf" ? ", rtol: 1e-10}" : "}")})
                             .fit({.starts = 1})
                             .json;
    EXPECT_THAT(number_at(poisson, "/estimates/beta/value"), is_within(1e-5, 1.689435)) << method;
    EXPECT_THAT(number_at(poisson, "/estimates/gamma/value"), is_within(1e-5, 0.476116)) << method;
    EXPECT_NEAR(number_at(poisson, "/log_likelihood"), -76.289077, 1e-4) << method;
    EXPECT_NEAR(number_at(poisson, "/aic"), 4 + 2 * 76.289077, 2e-4) << method;
    EXPECT_NEAR(number_at(poisson, "/estimates/beta/interval/0"), 1.659748, 1e-4) << method;
    EXPECT_NEAR(number_at(poisson, "/estimates/beta/interval/1"), 1.719654, 1e-4) << method;
    EXPECT_THAT(poisson["warnings"].dump(), HasSubstr("use 'errors: negative-binomial'"));
  }
}

// A profile does not depend on how the model is written.
TEST_F(Fits, GiveR0TheIntervalThatItHasAsAParameter) {
  const LoadedCase school = load(source_path("inputs/school/school.yaml"));
  const Json derived = school.fit().json;
  const Json direct =
      school.set({"model.parameters.R=2", "beta=R*gamma", "fit.parameters={R: [0.5, 20], gamma: [0.05, 5]}"})
          .fit()
          .json;
  for (const std::string end : {"0", "1"})
    EXPECT_THAT(number_at(derived, "/R0/interval/" + end),
                is_within(1e-5, number_at(direct, "/estimates/R/interval/" + end)));
}

TEST_F(Fits, GiveStudentsIntervalsForALine) {
  const Json found = with_table(five_rows).fit().json;
  const double half_width = 3.182446305 * std::sqrt(2.4 / 3 / 10);
  EXPECT_NEAR(number_at(found, "/estimates/b/interval/0"), 0.6 - half_width, 1e-4);
  EXPECT_NEAR(number_at(found, "/estimates/b/interval/1"), 0.6 + half_width, 1e-4);
  EXPECT_NEAR(number_at(found, "/correlations/0/1"), -3 / std::sqrt(11.0), 1e-6);
  const Json given = with_table(five_rows, {"fit.observations.0.sigma=2",
                                            "fit.parameters={initial.y: [-50, 50], b: [-50, 50]}"})
                         .fit()
                         .json;
  EXPECT_NEAR(number_at(given, "/estimates/b/interval/1"), 0.6 + 1.959964 * 2 / std::sqrt(10.0), 1e-4);
  EXPECT_NEAR(number_at(given, "/estimates/initial.y/value"), 2.2, 1e-5);
}

// For a constant, the estimates are the geometric and the plain mean. SciPy gave the negative binomial's
// spread and likelihood.
TEST_F(Fits, HaveLognormalAndNegativeBinomialErrors) {
  const auto constant = [&](const std::string& errors) {
    return with_table("t,y\n1,2\n2,16\n3,4\n4,1\n5,8\n",
                      {"b=0", "fit.parameters={a: [0.1, 100]}", "fit.observations.0.errors=" + errors})
        .fit()
        .json;
  };
  const Json lognormal = constant("lognormal");
  EXPECT_NEAR(number_at(lognormal, "/estimates/a/value"), 4, 1e-3);
  const double spread = std::sqrt(2.0) * std::log(2.0);
  EXPECT_NEAR(number_at(lognormal, "/log_likelihood"),
              -2.5 - 5 * std::log(spread * std::sqrt(2 * std::acos(-1.0))) - std::log(1024.0), 1e-6);
  const Json counts = constant("negative-binomial");
  EXPECT_NEAR(number_at(counts, "/estimates/a/value"), 6.2, 1e-3);
  EXPECT_NEAR(number_at(counts, "/observations/0/sigma"), 0.784976, 1e-4);
  EXPECT_NEAR(number_at(counts, "/log_likelihood"), -14.3096539, 1e-6);
}

constexpr const char* seasonal_campaign = R"(
model:
  extends: plant-malaria
  parameters: {kept: 0.4, swing: 0.3, seed: 0.01}
parameters: {theta_m: 0.343*(1 + swing*sin(t/9))}
data: {seen: {series: seen.csv}}
initial: {I_h: seed, S_h: 1 - I_h}
events: [{at: 13, set: {S_m: kept*S_m, theta_m: kept*theta_m, b: b/(1 + I_h)}}]
time: {end: 40}
solver: {rtol: 1e-12}
fit:
  parameters: {b: [0.1, 2], kept: [0, 1], swing: [-1, 1], seed: [0, 0.5], mu_m: [0.01, 1]}
  observations: [{data: seen, model: I_h*S_m}, {data: seen, model: k1*S_h*I_m, over: interval}]
)";
constexpr const char* four_times = "t,y\n10,1\n20,1\n30,1\n40,1\n";

TEST_F(Fits, HaveTheSlopesOfDifferencesAcrossAnEvent) {
  EXPECT_LT(error_of_slopes(with_table(four_times, {}, seasonal_campaign), true), 1e-6);
  EXPECT_LT(error_of_slopes(with_table(four_times, {"initial.base=disease-free", "fit.parameters.swing=null"},
                                       seasonal_campaign),
                            true),
            1e-6);
  // This is stiff, so the implicit method takes over.
  EXPECT_LT(error_of_slopes(with_table(four_times, {"g=1e6", "solver.rtol=1e-11"}, seasonal_campaign), true),
            1e-6);
}

TEST_F(Fits, HaveTheSlopesOfDifferencesOnAMesh) {
  write("arrivals.csv", "x,y,t\n2.2,1.1,10\n3.1,2.9,20\n");
  const std::string observations = "[{data: seen, model: I_m, at: p}, {data: seen, model: I_m*mean(S_m), "
                                   "over: interval, at: west}, {data: seen, model: E_h}]";
  const LoadedCase loaded = with_table(
      four_times,
      {"mesh={x: [0, 6], y: [0, 4], cells: [9, 6], mask: x < 5 or y < 2}",
       "initial.I_h=10*seed*exp(-x^2 - y^2)", "K=0.03",
       "model.species.I_m={infected: true, diffusion: D*exp(-kept*x/4), advection: K}",
       "boundary={left: {S_m: {value: 5*kept}}, right: open}", "solver.dt=0.02",
       "output={probes: {p: [1.3, 2]}, regions: {west: x < 2}}", "front={species: I_h, level: 0.001}",
       "fit.parameters={b: [0.1, 2], kept: [0, 1], D: [0.01, 1], K: [-1, 1]}",
       "fit.observations=" + observations},
      seasonal_campaign);
  EXPECT_LT(error_of_slopes(loaded, true), 1e-6);
  EXPECT_LT(error_of_slopes(
                loaded.set({"data=null",
                            "fit.observations=[{arrivals: " + path("arrivals.csv").string() + ", sigma: 1}]",
                            "fit.parameters={b: [0.1, 2], D: [0.01, 1]}"}),
                true),
            1e-6);
}

// y rises at the rate b until a switch. The sensitivity equations would see no effect of its time.
TEST_F(Fits, FindTheTimeOrTheLevelOfASwitch) {
  const std::string ramp = "t,y\n1,2\n2,4\n3,6\n4,7\n5,7\n";
  const Overrides common{"a=0", "c=4.4", "fit.observations.0.sigma=0.1",
                         "fit.parameters={b: [0.1, 10], c: [3.1, 8]}"};
  for (const auto& [change, expected] : {std::pair("model.equations.y=b*(t < c)", 3.5),
                                         {"events=[{when: y > c, set: {b: 0}}]", 7.0},
                                         {"model.equations.y=b*(y < c)", 7.0}}) {
    const Json found = with_table(ramp, common).set({change}).fit({.starts = 1}).json;
    EXPECT_EQ(found["search"]["gradients"], "differences");
    EXPECT_NEAR(number_at(found, "/estimates/b/value"), 2, 1e-4) << change;
    EXPECT_NEAR(number_at(found, "/estimates/c/value"), expected, 1e-4) << change;
  }
}

// Where a mosquito's chance of infection is held by b beta_mh, only b beta_hm is left to tell.
TEST_F(Fits, SayWhenTwoParametersCannotBeToldApart) {
  const LoadedCase pair = with_table("t,y\n20,0.022\n40,0.06\n60,0.13\n80,0.29\n100,0.52\n", {}, R"(
model: plant-malaria
data: {seen: {series: seen.csv}}
time: {end: 100}
fit: {parameters: {b: [0.05, 2], beta_hm: [0.05, 1]}, observations: [{data: seen, model: I_h, errors: lognormal}]}
)");
  for (const Overrides& variant : {Overrides{"beta_mh=0.04/b"}, Overrides{"fit.parameters.b=[0.2, 1]"}}) {
    const Json found = pair.set(variant).fit().json;
    for (const auto& [name, other] : {std::pair("b", "beta_hm"), {"beta_hm", "b"}}) {
      const Json& estimate = found["estimates"][name];
      EXPECT_EQ(estimate["identified"], false) << name;
      EXPECT_THAT(estimate["note"].dump(), HasSubstr(std::string("cannot tell it apart from ") + other));
      EXPECT_GT(number_at(estimate, "/interval/1"), 2 * number_at(estimate, "/interval/0"));
    }
    // In the second, R0 still changes along the ridge.
    EXPECT_EQ(found["R0"]["identified"], variant[0].starts_with("beta_mh"));
  }
}

TEST_F(Fits, GiveNoIntervalOnABoundOrWithoutAnEffect) {
  const Json bound = with_table(five_rows, {"fit.observations.0.sigma=0.1", "fit.parameters.b=[1, 5]"})
                         .fit()
                         .json["estimates"];
  EXPECT_EQ(bound["b"]["value"], 1);
  EXPECT_THAT(bound["b"]["note"].dump(), HasSubstr("on its lower bound"));
  EXPECT_TRUE(bound["b"]["interval"].is_null() && bound["a"]["interval"].is_null());
  const Json idle = with_table(five_rows, {"fit.parameters.c=[0.1, 5]"}).fit().json;
  EXPECT_EQ(idle["estimates"]["c"]["interval"], Json({0.1, 5}));
  EXPECT_THAT(idle["warnings"].dump(),
              HasSubstr("c is not identified: the observations do not depend on it"));
  EXPECT_EQ(idle["estimates"]["b"]["identified"], true);
}

// In logarithms, y = a exp(b t) is the line of the five rows, moved down by 30.
TEST_F(Fits, FollowAnUnknownOverManyDecadesInARangeFromZero) {
  std::string table = "t,y\n";
  for (const auto& [t, log_y] : std::map<int, int>{{1, 2}, {2, 4}, {3, 5}, {4, 4}, {5, 5}})
    table += fmt::format("{},{}\n", t, std::exp(log_y - 30));
  for (const std::string range : {"[0, 1]", "[0, .inf]"}) {
    const Json found = with_table(table, {"model.equations.y=b*y", "fit.observations.0.errors=lognormal",
                                          "fit.parameters={a: " + range + ", b: [-3, 3]}"})
                           .fit()
                           .json;
    EXPECT_NEAR(std::log(number_at(found, "/estimates/a/interval/0")),
                -27.8 - 3.182446 * std::sqrt(0.8 * 1.1), 1e-3)
        << range;
    EXPECT_NEAR(number_at(found, "/estimates/b/interval/1"), 1.500132, 1e-3) << range;
  }
  const Json large =
      with_table("t,y\n1,2e9\n2,4e9\n3,5e9\n4,4e9\n5,5e9\n", {"fit.parameters={a: {}, b: {}}"}).fit().json;
  EXPECT_THAT(number_at(large, "/estimates/b/interval/1"), is_within(1e-4, 1.500132e9));
}

// Early growth tells beta - gamma, and so R0 only as far as the range of gamma does.
TEST_F(Fits, LeaveOpenAnEndOfR0ThatARangeSets) {
  const Json found = with_table("t,y\n1,1.6\n2,2.8\n3,4.4\n4,7.5\n5,12\n",
                                {"model={species: {y: {initial: 1, infected: true}}, parameters: {b: 1, c: "
                                 "0.5}, equations: {y: b*y - c*y}, new_infections: {y: b*y}}",
                                 "fit.parameters={b: [0.01, 5], c: [0.02, 2]}"})
                         .fit()
                         .json;
  EXPECT_EQ(found["R0"]["identified"], false);
  EXPECT_TRUE(found["R0"]["interval"][1].is_null());
}

// The data give (a - 2)^2 = 1 closely, so half of the mass is at a = 1 and half at a = 3.
TEST_F(Fits, SampleBothOfTwoModes) {
  const FitResult result =
      with_table("t,y\n1,1\n2,1\n", {"b=0", "fit.observations.0={data: seen, model: (y - 2)^2, sigma: 0.02}",
                                     "fit.parameters={a: [0, 4]}"})
          .fit({.samples = 4000});
  EXPECT_NEAR(number_at(result.json, "/posterior/parameters/a/mean"), 2, 0.1);
  EXPECT_LT(number_at(result.json, "/estimates/a/interval/0"), 1);
  EXPECT_GT(number_at(result.json, "/estimates/a/interval/1"), 3);
}

// The steady state is chi exp(chi x)/(exp(chi) - 1).
TEST_F(Fits, FindATaxisThatStartsAtZeroButNoSharpEdge) {
  const LoadedCase loaded = with_table(
      fmt::format("t,y\n5,{0}\n6,{0}\n", 0.6 * std::exp(0.54) / std::expm1(0.6)),
      {"model={species: {u: {initial: 1, diffusion: 1, taxis: {x: c}}}, parameters: {c: 0}, equations: {u: "
       "0}}",
       "mesh={x: [0, 1], cells: 45}", "output.probes.p=0.9",
       "fit={parameters: {c: [-1, 1]}, observations: [{data: seen, model: u, at: p, sigma: 0.001}]}"});
  EXPECT_NEAR(number_at(loaded.fit({.starts = 1}).json, "/estimates/c/value"), 0.6, 1e-3);
  EXPECT_THAT(error_of([&] { std::ignore = loaded.set({"initial.u=x < 0.5 + c"}).fit(); }),
              HasSubstr("c moves a sharp edge"));
}

// y = 1/(1 - b t) has a pole within the run for most of the range.
TEST_F(Fits, RejectTrialsThatFail) {
  const LoadedCase loaded = with_table(
      "t,y\n1,1.111111111\n2,1.25\n5,2\n6,2.5\n",
      {"model.equations.y=b*y^2", "fit.observations.0.sigma=0.01", "fit.parameters={b: [0.01, 3]}"});
  const FitResult result = loaded.fit({.starts = 4});
  EXPECT_NEAR(number_at(result.json, "/estimates/b/value"), 0.1, 1e-6);
  EXPECT_THAT(result.text, HasSubstr("could not be run"));
  EXPECT_THAT(error_of([&] { std::ignore = loaded.fit({.starts = 1}); }, exit_failed),
              HasSubstr("no start of the fit could be run"));
}

// With a flat prior, 20 counts in 5 rows give the gamma distribution of shape 21 and rate 5, and a line gives
// Student's.
TEST_F(Fits, SampleAPosteriorThatIsKnown) {
  const FitResult result =
      with_table(five_rows, {"b=0", "fit.parameters={a: [0.01, 100]}", "fit.observations.0.errors=poisson"})
          .fit({.samples = 20'000, .seed = 3});
  const Json& gamma = result.json["posterior"]["parameters"]["a"];
  const double deviation = std::sqrt(21.0) / 5;
  EXPECT_GT(number_at(gamma, "/ess"), 10'000);
  EXPECT_NEAR(number_at(gamma, "/mean"), 21.0 / 5, 4 * deviation / 100);
  EXPECT_THAT(number_at(gamma, "/sd"), is_within(0.03, deviation));
  EXPECT_EQ(result.json["posterior"]["converged"], true);
  const Table& curves = result.tables.at("curves");
  EXPECT_EQ(curves.column("t").back(), 6);
  EXPECT_THAT(curves.column("high").back(), is_within(0.08, 6.1777)); // Its 97.5% point, from 400 draws.
  EXPECT_NEAR(curves.column("data_high").back(), 9, 1);

  const Json student = with_table(five_rows).fit({.samples = 40'000}).json["posterior"]["parameters"]["b"];
  EXPECT_THAT(number_at(student, "/interval/1") - 0.6, is_within(0.08, 3.182446 * std::sqrt(0.08)));
  EXPECT_NEAR(number_at(student, "/median"), 0.6, 0.015);
}

// An autoregression with the factor 0.8 is worth (1 - 0.8)/(1 + 0.8) of its length.
TEST(ChainDiagnostics, MeasureMemoryAndDisagreement) {
  std::mt19937_64 random(1);
  std::normal_distribution<> normal;
  Matrix draws(20'000, 4);
  double value = 0;
  for (double& draw : draws.reshaped())
    draw = value = 0.8 * value + normal(random);
  EXPECT_THAT(mixing_of(draws).effective_size, is_within(0.1, 80'000.0 / 9));
  EXPECT_NEAR(mixing_of(draws).r_hat, 1, 0.005);
  draws.col(0).array() += 3;
  EXPECT_GT(mixing_of(draws).r_hat, 1.2);
}

// The total of y = t over a period is half the difference of the squares of its ends.
TEST_F(Fits, TakeEachRowsOwnPeriod) {
  const auto periods = [&](const std::string& table, Overrides overrides = {}) {
    overrides.insert(overrides.end(), {"time={date: 2024-01-01, end: 130}", "a=0",
                                       "fit.parameters={b: [0.1, 10]}", "fit.observations.0.over=interval"});
    const FitResult result = with_table(table, overrides).fit({.starts = 1});
    const double b = number_at(result.json, "/estimates/b/value");
    std::string text;
    for (const std::vector<double>& row : result.tables.at("residuals").rows) {
      EXPECT_THAT(row[4], is_within(1e-9, b * (row[2] * row[2] - row[1] * row[1]) / 2));
      text += fmt::format("{}-{} ", row[1], row[2]);
    }
    return text + result.json["observations"][0]["missing"].dump();
  };
  for (const std::string table :
       {"month,y\n2024-01,5\n2024-02,9\n2024-04,30\n", "date,y\n2024-01-01,5\n2024-02-01,9\n2024-04-01,30\n",
        "date,y\n2024-01-31,5\n2024-02-29,9\n2024-03-31,NA\n2024-04-30,30\n"})
    EXPECT_EQ(periods(table), "0-31 31-60 91-121 1") << table;
  EXPECT_EQ(periods("t,y\n7,5\n14,9\n21,8\n35,30\n"), "0-7 7-14 14-21 28-35 1");
  EXPECT_EQ(periods("t,y\n0,5\n7,9\n14,30\n", {"fit.observations.0.periods=starting"}), "0-7 7-14 14-21 0");
  EXPECT_EQ(periods("week ending,y\n2024-01-07,5\n2024-01-14,9\n2024-01-21,30\n"), "0-7 7-14 14-21 0");
  const std::string gappy = "t,y\n7,5\n21,9\n35,8\n42,30\n";
  EXPECT_THAT(error_of([&] { periods(gappy); }), HasSubstr("'length: uneven'"));
  EXPECT_EQ(periods(gappy, {"fit.observations.0.length=7"}), "0-7 14-21 28-35 35-42 0");
  EXPECT_EQ(periods("t,y\n7,5\n14,9\n21,8\n35,30\n", {"fit.observations.0.length=uneven"}),
            "0-7 7-14 14-21 21-35 0");
  EXPECT_EQ(periods("month,y\n2024-01,5\n2024-02,9\n",
                    {"output.cumulative.total=y", "fit.observations.0.model=total"}),
            "0-31 31-60 0");
  EXPECT_THAT(error_of([&] { periods("t,y\n0,5\n7,9\n14,30\n"); }), HasSubstr("'periods: starting'"));
}

TEST_F(Fits, RefuseWhatCannotBeFitted) {
  const Overrides counts{"fit.observations.0.errors=poisson"};
  EXPECT_THAT(refusal("t,y\n1,2\n2,-4\n3,5\n", counts),
              testing::AllOf(HasSubstr("seen.csv:3:3"), HasSubstr("-4 is negative")));
  EXPECT_THAT(refusal("t,y\n1,2\n2,4.5\n3,5\n", counts), HasSubstr("4.5 is not whole"));
  EXPECT_THAT(refusal("t,y\n1,2\n2,0\n3,5\n", {"fit.observations.0.errors=lognormal"}),
              HasSubstr("values above 0"));
  EXPECT_THAT(refusal("t,y\n1,2\n2,4\n3,\n"),
              testing::AllOf(HasSubstr("case.yaml:5:1"), HasSubstr("more unknowns than rows")));
  EXPECT_THAT(refusal("t,y\n11,2\n12,4\n"), HasSubstr("no row of 'seen' has a value within the run"));
  EXPECT_THAT(refusal("t,y\n1,2\n2,-999\n3,5\n4,6\n"), HasSubstr("missing: -999"));
  EXPECT_THAT(refusal(five_rows, {"b=1 + t"}), HasSubstr("b varies in this case"));
  EXPECT_THAT(refusal(five_rows, {"fit.parameters.b={range: [0, 1], start: 2}"}),
              HasSubstr("outside the range"));
  EXPECT_THAT(refusal(five_rows, {"fit.observations.0.data=sen"}), HasSubstr("did you mean 'seen'"));
  EXPECT_THAT(refusal(five_rows, {"fit.observations.0.at=bo"}),
              HasSubstr("neither output.probes nor output.regions"));
  EXPECT_THAT(refusal(five_rows, {"fit=null", "data=null"}), HasSubstr("no section 'fit'"));
  EXPECT_THAT(with_table(std::string(five_rows) + "7,1\n8,1\n").fit().json["warnings"].dump(),
              testing::AllOf(HasSubstr("seen.csv:7:3"),
                             HasSubstr("this and 1 more rows of 'seen' lie outside the run")));
}

TEST(FitJournal, GivesBackEveryBitAndDropsDamage) {
  const Numbers numbers{0.1, -1e-310, INFINITY, 1.0 / 3};
  const std::string line = journal_line("a key", numbers);
  EXPECT_EQ(read_journal_lines(line).at("a key"), numbers);
  EXPECT_TRUE(std::isnan(read_journal_lines(journal_line("k", {NAN})).at("k").at(0)));
  for (std::size_t k = 0; k + 1 < line.size(); ++k) {
    EXPECT_THAT(read_journal_lines(line.substr(0, k)), testing::IsEmpty());
    EXPECT_THAT(read_journal_lines(std::string(line).replace(k, 1, "#")), testing::IsEmpty());
  }
}

} // namespace
} // namespace epifront
