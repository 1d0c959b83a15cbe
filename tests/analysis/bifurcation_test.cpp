// Branch points, kinks, the cycles of Hopf points, and models with many age classes.
#include "postprocess/findings_output.hpp"
#include "tests/support/studies.hpp"

#include <fmt/format.h>

namespace epifront {
namespace {

struct Equations {
  std::string species;
  std::string parameters;
  std::string rates;
  std::string rest = {};

  [[nodiscard]] Case as_case() const {
    return make_case(fmt::format("species: {{{}}}\nparameters: {{{}}}\nequations: {{{}}}\n{}", species,
                                 parameters, rates, rest));
  }
};

Case sample_case(const std::string& name) {
  return make_case(source_path("tests/data/fronts/" + name + ".yaml"));
}

/// The diagram along a parameter, which is p unless it is named.
struct Traced {
  Traced(const Equations& equations, double from, double to) : Traced(equations.as_case(), "p", from, to) {}
  Traced(const Case& problem, const std::string& parameter, double from, double to) {
    diagram = bifurcation_diagram(problem.model, problem.initial.seed,
                                  problem.model.parameter_index(parameter), from, to);
    json = Json::parse(diagram_json(problem.model, diagram));
    text = diagram_text(problem.model, diagram);
    csv = diagram_csv(problem.model, diagram);
  }

  /// The number at a JSON pointer, or NaN.
  [[nodiscard]] double operator[](const std::string& path) const { return number_at(json, path); }
  /// The values of one key in a list of points, as JSON.
  [[nodiscard]] std::string all(const std::string& list, const std::string& key) const {
    Json values = Json::array();
    for (const Json& point : json.at(list))
      values.push_back(point.at(key));
    return values.dump();
  }

  Diagram diagram;
  Json json;
  std::string text;
  std::string csv;
};

auto is_located_at(double expected) {
  return is_within(1e-8, expected, 1e-9);
}

/// Newton's method is singular where two branches of the same species meet.
auto is_meeting_at(double expected) {
  return testing::DoubleNear(expected, 1e-6);
}

constexpr const char* one_signed = "u: {initial: 1, nonnegative: false}";
constexpr const char* two_signed = "u: {initial: 1, nonnegative: false}, v: {nonnegative: false}";

TEST(BranchPoints, ShowASecondStrainInvading) {
  // Strain 2 alone has S = 0.5/beta2, on which strain 1 grows at 0.5 S - 0.6 + 1.5 (1 - S).
  const Traced found(sample_case("second-strain"), "beta2", 0.1, 3);
  EXPECT_THAT(found["/branch_points/0/value"], is_located_at(5.0 / 9));
  EXPECT_EQ(found.all("branch_points", "type"), R"(["invasion"])");
  EXPECT_EQ(found.all("branch_points", "invaders"), R"([["I1"]])");
  EXPECT_EQ(found.all("branch_points", "invades"), R"(["above"])");
  EXPECT_THAT(found.text, HasSubstr("I1 can invade"));
  EXPECT_THAT(found.csv, HasSubstr(",endemic,branch\n"));
}

TEST(BranchPoints, LeadToABranchBetweenTheSamples) {
  const Traced found({"a: {infected: true, initial: 0.1}, c: {infected: true, initial: 0.1}", "p: 1",
                      "a: a*(1 - a - c/1.001), c: c*(p - a - c)"},
                     0.5, 2);
  EXPECT_THAT(found["/branch_points/0/value"], is_located_at(1));
  EXPECT_THAT(found["/branch_points/1/value"], is_located_at(1.001));
  EXPECT_EQ(found.all("branch_points", "invades"), R"(["above","below"])");
  EXPECT_TRUE(std::ranges::any_of(found.diagram.rows,
                                  [](const Diagram::Row& row) { return row.state.minCoeff() > 0.1; }));
}

TEST(BranchPoints, TellACrossingFromAPitchforkAndNeitherIsAFold) {
  const std::vector<std::tuple<Equations, double, std::string>> models{
      {{"u: {initial: 1}", "p: 1", "u: (u - p^2)*(3 - 2*p - u)"}, 1, "transcritical"},
      {{one_signed, "p: 1", "u: (p - 0.7)*u - u^3"}, 0.7, "pitchfork"},
      {{one_signed, "p: 1", "u: (p - 0.7)*(u - p^2) + (u - p^2)^3"}, 0.7, "pitchfork"},
      // A toggle switch, whose even state u = v = 1 splits.
      {{"u: {initial: 1}, v: {initial: 2}", "p: 1", "u: 2*p/(1 + v^2) - u, v: 2*p/(1 + u^2) - v"},
       1,
       "pitchfork"}};
  for (const auto& [equations, value, type] : models) {
    SCOPED_TRACE(equations.rates);
    const Traced found(equations, 0.2, 1.4);
    EXPECT_EQ(found.all("branch_points", "type"), "[\"" + type + "\"]");
    EXPECT_THAT(found["/branch_points/0/value"], is_meeting_at(value));
    EXPECT_EQ(found.json["folds"], Json::array());
  }
}

Equations with_treatment(const std::string& parameters, const std::string& treated) {
  return {"S: {initial: 100}, I: {infected: true, initial: 1}", parameters,
          "S: 60 - 0.8*S - b*S*I, I: 'b*S*I - 0.82*I - " + treated + "'"};
}

TEST(Kinks, TurnABranchThatThenGoesOn) {
  // Above the cap, 0.82 b I^2 + (0.656 - 58 b) I + 1.6 = 0, which has a double root at the smooth fold.
  const double half_sum = (2 * 58 * 0.656 + 4 * 0.82 * 1.6) / 2;
  const double smooth = (half_sum + std::sqrt(std::pow(half_sum, 2) - std::pow(58 * 0.656, 2))) / (58 * 58);
  for (const char* treated : {"min(I, 2)", "if(I < 2, I, 2)"}) {
    const Traced found(with_treatment("p: 0.01, b: p", treated), 0.005, 0.04);
    EXPECT_EQ(found.all("folds", "kink"), "[false,true]");
    EXPECT_THAT(found["/folds/0/value"], is_within(1e-8, smooth));
    EXPECT_THAT(found["/folds/1/value"], is_within(1e-8, 0.8 * 1.82 / (60 - 2 * 1.82)));
    EXPECT_EQ(found.all("folds", "branch"), "[1,1]");
    EXPECT_EQ(found.json["notes"], Json::array());
    EXPECT_THAT(found.text, HasSubstr("at a kink"));
  }
}

TEST(Kinks, OfTheCappedTreatmentLieWhereTheCapIsReached) {
  EXPECT_NEAR(Traced(sample_case("capped-treatment"), "lam", 0.005, 0.04)["/folds/1/value"], 0.0258339, 1e-7);
}

TEST(Kinks, MayMoveWithTheParameter) {
  const Traced found(with_treatment("p: 2, b: 0.028", "min(I, p)"), 0.1, 30);
  EXPECT_EQ(found.all("folds", "kink"), "[true,false]");
  EXPECT_THAT(found["/folds/0/value"], is_located_at(60 / 1.82 - 0.8 / 0.028));
  EXPECT_EQ(found.json["notes"], Json::array());
}

TEST(Kinks, AreFoundAtAnyAngle) {
  for (const char* rate : {"u: 2 - p - 50*abs(u - 1)", "u: 2 - p - 0.01*abs(u - 1) - (u - 1)^2"}) {
    const Traced found({"u: {initial: 1}", "p: 0", rate}, 1.5, 3);
    EXPECT_EQ(found.all("folds", "kink"), "[true]") << rate;
    EXPECT_THAT(found["/folds/0/value"], is_located_at(2)) << rate;
    EXPECT_THAT(found.text, Not(HasSubstr("Note: branch"))) << rate;
  }
}

TEST(Kinks, AreNoHopfPointsAndJumpsAreNoKinks) {
  const Traced focus({two_signed, "p: 0", "u: 'v - u + 2*max(u - 2, 0)', v: p - u"}, 1, 3);
  EXPECT_EQ(focus.json["hopf"], Json::array());
  EXPECT_THAT(focus.text, HasSubstr("changes its stability abruptly at 2,"));
  const Traced jump(with_treatment("p: 0.01, b: p", "if(I < 2, I, 0)"), 0.005, 0.04);
  EXPECT_EQ(jump.json["folds"], Json::array());
  EXPECT_THAT(jump.text, HasSubstr("could not be followed further"));
}

TEST(HopfCycles, FollowTheNormalForm) {
  // r' = g r + c r^3 at the frequency 2 has l1 = c.
  const std::vector<std::tuple<std::string, double, std::string>> forms{
      {"p - 3*(u^2 + v^2)", -3, R"(["supercritical"]["above"][true])"},
      {"-p - 3*(u^2 + v^2)", -3, R"(["supercritical"]["below"][true])"},
      {"p + (u^2 + v^2)/2", 0.5, R"(["subcritical"]["below"][false])"},
      {"p - (u^2 + v^2)^2", 0, R"(["degenerate"][null][null])"}};
  for (const auto& [growth, lyapunov, verdict] : forms) {
    const Traced found({two_signed, "p: 0", fmt::format("u: ({0})*u - 2*v, v: 2*u + ({0})*v", growth)}, -1,
                       1);
    EXPECT_THAT(found["/hopf/0/lyapunov"], is_within(1e-7, lyapunov)) << growth;
    EXPECT_EQ(found.all("hopf", "criticality") + found.all("hopf", "cycles") +
                  found.all("hopf", "stable_cycles"),
              verdict);
  }
}

TEST(HopfCycles, MatchTheBrusselatorAndLorenz) {
  const double a = 1.5;
  const Traced brusselator({"u: {initial: 1}, v: {}", "p: 1", "u: 1.5 - (p + 1)*u + u^2*v, v: p*u - u^2*v"},
                           1, 5);
  EXPECT_THAT(brusselator["/hopf/0/lyapunov"], is_within(1e-7, -(2 + a * a) / (2 * a * (1 + 2 * a * a))));
  EXPECT_THAT(brusselator.text, HasSubstr("stable cycles lie above it"));
  const Traced lorenz({two_signed + std::string(", w: {nonnegative: false}"), "p: 1",
                       "u: 10*(v - u), v: p*u - v - u*w, w: u*v - 8/3*w"},
                      0.1, 30);
  EXPECT_EQ(lorenz.all("hopf", "criticality"), R"(["subcritical","subcritical"])");
  EXPECT_EQ(lorenz.all("hopf", "cycles"), R"(["below","below"])");
  EXPECT_THAT(lorenz["/hopf/1/value"], is_located_at(470.0 / 19));
  EXPECT_EQ(lorenz.all("branch_points", "type"), R"(["pitchfork"])");
}

TEST(HopfCycles, KeepAConservedTotal) {
  const Traced found({"S: {initial: 0.9}, I: {infected: true, initial: 0.1}, R: {}", "p: 1",
                      "S: 0.1*R - p*S*I^2, I: p*S*I^2 - I, R: I - 0.1*R"},
                     20, 200);
  EXPECT_THAT(found["/hopf/0/value"], is_located_at(0.9 * std::pow(11 + 1 / 0.9, 2)));
  // The formula for two species, in I and R, by SymPy. SciPy finds a cycle at 131.5, and none at 132.5.
  EXPECT_THAT(found["/hopf/0/lyapunov"], is_within(1e-6, -12.204699467030036));
  EXPECT_EQ(found.all("hopf", "cycles"), R"(["below"])");
}

/// Rosenzweig and MacArthur's prey S and predator Y, which has S = 1 and Y = 2 (1 - 1/K) from K = 1 on.
Equations sick_prey(const std::string& parameters) {
  return {"S: {initial: 1}, I: {infected: true, initial: 0.1}, Y: {initial: 0.5}", parameters,
          "S: S*(1 - (S + I)/K) - b*S*I - S*Y/(1 + S + I), I: b*S*I - 0.3*I - I*Y/(1 + S + I), "
          "Y: 0.5*(S + I)*Y/(1 + S + I) - 0.25*Y",
          "new_infections: {I: b*S*I}"};
}

TEST(HealthyCycles, StartAtAHopfPointPastWhichTheStateIsFollowed) {
  const Traced found(sample_case("healthy-cycles"), "K", 0.2, 6);
  EXPECT_EQ(found.all("hopf", "branch"), "[0]");
  EXPECT_THAT(found["/hopf/0/value"], is_located_at(3));
  EXPECT_THAT(found["/hopf/0/frequency"], is_located_at(std::sqrt(1.0 / 12)));
  EXPECT_THAT(found["/hopf/0/lyapunov"], is_within(1e-7, -std::sqrt(3.0) / 4));
  EXPECT_EQ(found.all("hopf", "cycles") + found.all("hopf", "stable_cycles"), R"(["above"][false])");
  EXPECT_THAT(found["/branch_points/0/value"], is_located_at(1));
  EXPECT_EQ(found.all("branch_points", "invaders"), R"([["Y"]])");
  int cycling = 0;
  for (const Diagram::Row& row : found.diagram.rows) {
    if (!row.is_disease_free || row.value < 3.001) continue;
    ++cycling;
    EXPECT_THAT(row.state[2], is_located_at(2 * (1 - 1 / row.value)));
    EXPECT_TRUE(std::isnan(row.r0));
  }
  EXPECT_GT(cycling, 20);
}

TEST(HealthyCycles, HaveABranchPointButNoThreshold) {
  const Traced found(sick_prey("p: 2, K: 4, b: p"), 0.1, 3);
  EXPECT_EQ(found.json["thresholds"], Json::array());
  EXPECT_THAT(found["/branch_points/0/value"], is_located_at(0.3 + 0.75));
  EXPECT_THAT(found.text, testing::AllOf(HasSubstr("I can invade branch 0 above"), HasSubstr("no R0")));
}

TEST(Thresholds, AreDegenerateWhereAPredatorHoldsTheHostStill) {
  for (const std::string size : {"1.7", "2", "2.5"}) {
    const Traced found({"N: {initial: 1}, I: {infected: true}, P: {initial: 0.5}", "p: 0.2, K: " + size,
                        "N: N*(1 - N/K) - N*P/(1 + N) - p*N*I, I: p*N*I - 0.3*I, P: N*P/(1 + N) - 0.5*P"},
                       0.05, 1);
    EXPECT_EQ(found.all("thresholds", "direction"), R"(["degenerate"])");
  }
}

TEST(BranchPoints, AreNoInvasionsWhereOnlyADifferenceBetweenPatchesStartsToGrow) {
  const Traced found({"N: {initial: 1}, P: {initial: 1}, M: {initial: 1}, Q: {initial: 1}", "p: 2",
                      "N: N*(1 - N/p) - N*P/(1 + N), P: N*P/(1 + N) - 0.5*P + 0.02*(Q - P), "
                      "M: M*(1 - M/p) - M*Q/(1 + M), Q: M*Q/(1 + M) - 0.5*Q + 0.02*(P - Q)"},
                     0.9, 1.3);
  ASSERT_FALSE(found.json["branch_points"].empty());
  for (const Json& point : found.json["branch_points"])
    EXPECT_GT(std::abs(point["value"].get<double>() - 0.54 / 0.46), 1e-3);
}

TEST(Thresholds, AreDegenerateWhereTheTermsOfTheCoefficientCancel) {
  // The predator holds S + I at 1, so every share of infected prey is at rest at the threshold.
  const Traced found(sick_prey("p: 2, K: 2.3, b: p"), 0.1, 3);
  EXPECT_THAT(found["/thresholds/0/value"], is_located_at(1.3 - 1 / 2.3));
  EXPECT_EQ(found.all("thresholds", "direction"), R"(["degenerate"])");
}

/// SEIR classes that all meet alike, with the force of infection p times the mean of I/N. `births` is the
/// gain of class {0}, and `ageing` that from class {1} of the species {2}.
Equations age_classes(int count, const std::string& births, const std::string& ageing) {
  Equations model{"", "p: 0.6", "", ""};
  std::string shares = "0";
  for (int k = 0; k < count; ++k) {
    const auto gain = [&](const char* name) {
      return k == 0 ? "0" : fmt::format(fmt::runtime(ageing), k, k - 1, name);
    };
    model.species += fmt::format("S{0}: {{initial: 999}}, E{0}: {{infected: true}}, I{0}: {{infected: true, "
                                 "initial: 1}}, R{0}: {{}}, ",
                                 k);
    model.rates +=
        fmt::format("S{0}: {1} + {2} - force*S{0} - S{0}/100, E{0}: {3} + force*S{0} - 0.25*E{0}, "
                    "I{0}: {4} + 0.24*E{0} - 0.2*I{0}, R{0}: {5} + 0.19*I{0} - R{0}/100, ",
                    k, fmt::format(fmt::runtime(births), k), gain("S"), gain("E"), gain("I"), gain("R"));
    shares += fmt::format(" + I{0}/(S{0} + E{0} + I{0} + R{0})", k);
  }
  model.rest = fmt::format("definitions: {{force: p*({})/{}}}", shares, count);
  return model;
}

Json endemic_states(const Equations& equations) {
  const Case problem = equations.as_case();
  return Json::parse(findings_json(problem.model, analyse(problem.model, problem.initial.seed)))["endemic"];
}

TEST(AgeClasses, HaveTheirEndemicStateFound) {
  // By SciPy, integrated to rest.
  const Json endemic = endemic_states(age_classes(16, "10*({0} == 0)", "{2}{1}/100"));
  ASSERT_EQ(endemic.size(), 1);
  EXPECT_THAT(endemic[0]["state"]["I0"].get<double>(), is_within(1e-7, 7.455405566417217));
  EXPECT_THAT(endemic[0]["state"]["R15"].get<double>(), is_within(1e-7, 931.666857079935));
}

TEST(AgeClasses, ThatMixHaveTheEndemicStateOfALongRun) {
  const std::string sample = source_path("tests/data/fronts/five-ages.yaml");
  const Json endemic = analyzed(sample)["endemic"];
  ASSERT_EQ(endemic.size(), 1);
  const Result run = simulate(sample, {"time.end=1e6"});
  for (const auto& [name, value] : endemic[0]["state"].items())
    EXPECT_THAT(run.final(name), is_within(1e-5, value)) << name;
}

TEST(AgeClasses, NeedNotFeedEachOther) {
  // Each has S = N/R0 with R0 = 4.8 p, whether its size is conserved or is one that it could do without.
  for (const char* births : {"(S{0} + E{0} + I{0} + R{0})/100",
                             "(S{0} + E{0} + I{0} + R{0})*(2 - (S{0} + E{0} + I{0} + R{0})/1000)/100"}) {
    const Json endemic = endemic_states(age_classes(16, births, "0"));
    ASSERT_EQ(endemic.size(), 1) << births;
    EXPECT_THAT(endemic[0]["state"]["S7"].get<double>(), is_within(1e-9, 1000 / 2.88)) << births;
  }
}

TEST(AgeClasses, HaveADiagram) {
  const Traced found(age_classes(16, "10", "0"), 0.15, 0.3);
  EXPECT_THAT(found["/thresholds/0/value"], is_located_at(1 / 4.8));
  EXPECT_EQ(found.json["notes"], Json::array());
  EXPECT_EQ(found.diagram.rows.back().branch, 1);
  EXPECT_THAT(found.diagram.rows.back().state[0], is_located_at(1000 / (4.8 * 0.3)));
}

} // namespace
} // namespace epifront
