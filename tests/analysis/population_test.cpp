// Closed populations, empty groups, and the agreement of the findings with each other.
#include "postprocess/findings_output.hpp"
#include "studies/run/local_analysis.hpp"
#include "tests/support/cases.hpp"
#include "text/json.hpp"

#include <fmt/format.h>

namespace epifront {
namespace {

struct Analysed {
  Json json;
  std::string text;

  /// The number at a JSON pointer, or NaN.
  [[nodiscard]] double operator[](const std::string& path) const {
    const Json::json_pointer pointer(path);
    return json.contains(pointer) && json[pointer].is_number() ? json[pointer].get<double>() : NAN;
  }
  [[nodiscard]] double healthy(const std::string& name) const {
    return (*this)["/disease_free/state/" + name];
  }
};

Analysed report_of(const std::string& source, const Overrides& overrides = {}) {
  const Case problem = make_case(source, overrides);
  const Findings findings = analyse(problem.model, problem.initial.seed);
  return {Json::parse(findings_json(problem.model, findings)), findings_text(problem.model, findings)};
}

std::vector<Threshold> thresholds_in_b(const std::string& source, const Overrides& overrides = {}) {
  const Case problem = make_case(source, overrides);
  return bifurcation_diagram(problem.model, problem.initial.seed, problem.model.parameter_index("b"), 0, 1)
      .thresholds;
}

auto is_exactly(double expected) {
  return is_within(1e-10, expected);
}

/// R0 = b/g = 3, and the endemic I is 1 - g/b.
constexpr const char* closed_sis = R"(
species: {S: {initial: 0.9, diffusion: 1}, I: {initial: 0.1, infected: true, diffusion: 1}}
parameters: {b: 0.3, g: 0.1}
equations: {S: -b*S*I + g*I, I: b*S*I - g*I}
new_infections: {I: b*S*I}
)";

TEST(ClosedPopulation, HasOneR0AndOneThresholdForEverySeed) {
  for (const char* start :
       {"{}", "{S: 0.5, I: 0.5}", "{I: 1e-9, S: 1 - I}", "{S: 0, I: 1}", "{S: 1, I: 0}"}) {
    SCOPED_TRACE(start);
    const Overrides overrides{std::string("initial=") + start, "b=0.108"};
    const Analysed found = report_of(closed_sis, overrides);
    EXPECT_THAT(found["/R0"], is_exactly(1.08));
    EXPECT_THAT(found["/endemic/0/state/I"], is_exactly(1 - 1 / 1.08));
    EXPECT_THAT(found["/waves/+x/v_min"], is_exactly(2 * std::sqrt(0.008)));
    const std::vector<Threshold> thresholds = thresholds_in_b(closed_sis, overrides);
    ASSERT_EQ(thresholds.size(), 1);
    EXPECT_THAT(thresholds[0].value, is_exactly(0.1));
    EXPECT_THAT(thresholds[0].a, is_exactly(-0.2));
  }
}

/// A model with b = 0.3, g = 0.1, s = 0.2, m = 0.01, and a seed of i = 0.05.
std::string model_text(const std::string& species, const std::string& equations, const std::string& cases) {
  return fmt::format("species: {{{}}}\nparameters: {{b: 0.3, g: 0.1, s: 0.2, m: 0.01, i: 0.05}}\n"
                     "equations: {{{}}}\nnew_infections: {{{}}}\n",
                     species, equations, cases);
}

TEST(ClosedPopulation, CountsTheInfectedAsSusceptible) {
  const std::string si = "S: {initial: 1 - i}, I: {initial: i, infected: true}";
  const std::string sei =
      "S: {initial: 1 - 3*i}, E: {initial: i, infected: true}, I: {initial: 2*i, infected: true}";
  const std::string with_immune = "S: {initial: 0.6 - i}, I: {initial: i, infected: true}, R: {initial: 0.4}";
  const std::string germs = si + ", R: {}, W: {initial: 7, infected: true}";
  const std::vector<std::tuple<std::string, std::string, std::string, double>> models{
      {with_immune, "S: -b*S*I, I: b*S*I - g*I, R: g*I", "I: b*S*I", 1.8},
      // The recovered can be infected again.
      {with_immune, "S: -b*S*I, I: b*(S + R/2)*I - g*I, R: g*I - b*R*I/2", "I: b*(S + R/2)*I", 2.4},
      {sei + ", R: {}", "S: m*R - b*S*I, E: b*S*I - s*E, I: s*E - g*I, R: g*I - m*R", "E: b*S*I", 3},
      // Deaths, with and without a counter, and a counter of cases.
      {si + ", R: {}, D: {}", "S: -b*S*I, I: b*S*I - (g + s)*I, R: g*I, D: s*I", "I: b*S*I", 1},
      {sei + ", C: {}", "S: -b*S*I, E: I*S*b - s*E, I: s*E - g*I, C: s*E", "E: b*S*I", 3},
      {sei, "S: -0.3*S*I, E: 0.3*S*I - 0.25*E, I: 0.2*E - 0.1*I", "E: 0.3*S*I", 2.4},
      // Births that balance deaths.
      {si + ", R: {}", "S: m*(S + I + R) - b*S*I - m*S, I: b*S*I - (g + m)*I, R: g*I - m*R", "I: b*S*I",
       3 / 1.1},
      // A share has no symptoms.
      {sei, "S: -b*S*(E + I), E: s*b*S*(E + I) - g*E, I: (1 - s)*b*S*(E + I) - g*I",
       "E: s*b*S*(E + I), I: (1 - s)*b*S*(E + I)", 3},
      // S is a fraction and I a count.
      {"S: {initial: 1 - i}, I: {initial: 500*i, infected: true}", "S: (g*I - b*S*I)/500, I: b*S*I - g*I",
       "I: b*S*I", 3},
      // The two equations share no term.
      {si, "S: g*I - S*(1 - exp(-b*I)), I: 2*S*exp(-b*I/2)*(exp(b*I/2) - exp(-b*I/2))/2 - g*I", "I: b*S*I",
       3},
      // Germs in water are not people.
      {germs, "S: -b*S*W, I: b*S*W - (g + m)*I, R: g*I, W: s*(I - W)", "I: b*S*W", 3 / 1.1},
      {germs, "S: -b*S*W, I: b*S*W - 0.1*I, R: 0.1*I, W: 0.1*I - 0.2*W", "I: b*S*W", 1.5},
      {germs, "S: -b*S*W, I: b*S*W - g*I, R: 0, W: 20*g*I - W", "I: b*S*W", 6},
  };
  for (const auto& [species, equations, cases, r0] : models) {
    SCOPED_TRACE(equations);
    const Analysed found = report_of(model_text(species, equations, cases));
    EXPECT_THAT(found["/R0"], is_exactly(r0));
    EXPECT_NEAR(found["/sensitivity/i"], 0, 1e-8);
  }
}

TEST(ClosedPopulation, SharesASeedAmongClassesThatAreEquallySusceptible) {
  const Analysed found = report_of(
      model_text("S: {initial: 600}, T: {initial: 300}, V: {initial: 50}, I: {initial: 90, infected: true}",
                 "S: -b*S*I, T: -b*T*I, V: -s*b*V*I, I: b*(S + T + s*V)*I - g*I", "I: b*(S + T + s*V)*I"));
  EXPECT_THAT(found.healthy("S"), is_exactly(660));
  EXPECT_THAT(found.healthy("T"), is_exactly(330));
  EXPECT_THAT(found.healthy("V"), is_exactly(50));
}

/// 1000 hosts and 5000 vectors: R0² = b² 5/(g m) = 4.
constexpr const char* closed_host_and_vector = R"(
species:
  S: {initial: 990}
  E: {initial: 4, infected: true}
  I: {initial: 6, infected: true}
  U: {initial: 4900}
  W: {initial: 100, infected: true}
parameters: {b: 0.2, g: 0.1, m: 0.5, s: 0.3}
definitions: {N: S + E + I}
equations: {S: g*I - b*S*W/N, E: b*S*W/N - s*E, I: s*E - g*I, U: m*(U + W) - b*U*I/N - m*U, W: b*U*I/N - m*W}
new_infections: {E: b*S*W/N, W: b*U*I/N}
)";

TEST(ClosedPopulation, KeepsHostsAndVectorsApartWhereverTheSeedIsGiven) {
  for (const char* start :
       {"{}", "{S: 1000 - E - I, I: 300}", "{base: disease-free}", "{base: disease-free, I: 50}",
        "{base: disease-free, I: 50, S: 1000 - I}", "{base: disease-free, I: 50, S: S - I}",
        "{base: disease-free, S: 1000}", "{base: disease-free, I: 50*(x < 2)}",
        "{base: disease-free, I: 50*(x < 2), S: 1000 - I}", "{E: 0, I: 50*(x < 2), S: 1000 - 50*(x < 2)}"}) {
    SCOPED_TRACE(start);
    const Analysed found = report_of(closed_host_and_vector,
                                     {"mesh={x: [0, 10], cells: [10]}", std::string("initial=") + start});
    EXPECT_THAT(found.healthy("S"), is_exactly(1000));
    EXPECT_THAT(found.healthy("U"), is_exactly(5000));
    EXPECT_THAT(found["/R0"], is_exactly(2));
  }
}

TEST(ClosedPopulation, StartsFromABaseOfTheSameSize) {
  const auto start = [](const std::string& initial, const std::string& name) {
    return simulate(closed_sis, {"initial=" + initial, "time.end=1e-6"}).means.at(name).front();
  };
  EXPECT_THAT(start("{base: disease-free}", "S"), is_exactly(1));
  EXPECT_THAT(start("{base: disease-free, I: 0.01}", "S"), is_exactly(1));
  EXPECT_THAT(start("{base: disease-free, I: 0.01, S: S - I}", "S"), is_exactly(0.99));
  const Overrides unseeded{"model.species.S.initial=1", "model.species.I.initial=0", "initial.base=endemic",
                           "time.end=1e-6"};
  EXPECT_THAT(simulate(closed_sis, unseeded).means.at("I").front(), is_exactly(2.0 / 3));
}

TEST(ClosedPopulation, LeavesASeedInOnePlaceOutOfTheLandAhead) {
  const Overrides overrides{"mesh={x: [0, 300], cells: [1200]}", "initial={I: 0.1*(x < 2)}",
                            "front={species: I, level: 0.01}", "time.end=300"};
  const double speed = 2 * std::sqrt(0.3 * 0.9 - 0.1);
  EXPECT_THAT(report_of(closed_sis, overrides)["/waves/+x/v_min"], is_exactly(speed));
  EXPECT_THAT(simulate(closed_sis, overrides).front("+x").speed, is_within(0.01, speed));
}

TEST(ClosedPopulation, MapsALocalR0ThatShowsNoSeed) {
  for (const char* start : {"{}", "{I: 0.2*(x < 2), S: 1 - I}", "{I: 0.2*(x < 2), S: 1 - 0.2*(x < 2)}",
                            "{base: disease-free, I: 0.2*(x < 2)}"}) {
    const Case problem = make_case(closed_sis, {"mesh={x: [0, 4], cells: [4]}", "b=x/10", "time.end=1",
                                                std::string("initial=") + start});
    const Landscape landscape(problem, Ranks::self());
    Simulation simulation(problem, landscape, starting_state(problem, landscape, base_state(problem)),
                          problem.solver, PetscOptions::ignored);
    const Planes map = local_r0(problem, landscape.domain, simulation).value();
    for (int i = 0; i < 4; ++i)
      EXPECT_THAT(map.row(0, 0)[i], is_exactly(i + 0.5)) << start;
  }
}

/// The first group is an SIS of 1000 with R0 = 3. The second is empty, and would move much faster.
std::string with_empty_group(const std::string& share) {
  return fmt::format(R"(
species:
  S1: {{initial: 990}}
  I1: {{initial: 10, infected: true, diffusion: 1}}
  S2: {{}}
  I2: {{infected: true, diffusion: 100}}
parameters: {{b: 0.3, g: 0.1, c: 0.2}}
definitions: {{N2: S2 + I2, force: "b*I1/(S1 + I1) + c*{}"}}
equations: {{S1: g*I1 - force*S1, I1: force*S1 - g*I1, S2: g*I2 - force*S2, I2: force*S2 - g*I2}}
new_infections: {{I1: force*S1, I2: force*S2}}
)",
                     share);
}

TEST(EmptyGroup, ChangesNoFindingHoweverItIsGuarded) {
  for (const char* share : {"if(N2 > 0, I2/N2, 0)", "if(N2 == 0, 0, I2/N2)", "if(I2 > 0, I2/N2, 0)",
                            "I2/max(N2, 1e-12)", "I2/(N2 + 1e-12)", "I2/(N2 + 1e-30)"}) {
    SCOPED_TRACE(share);
    const std::string model = with_empty_group(share);
    const Analysed found = report_of(model);
    EXPECT_THAT(found["/R0"], is_exactly(3));
    EXPECT_THAT(found["/disease_free/growth_rate"], is_exactly(0.2));
    EXPECT_EQ(found.json["disease_free"]["stable"], false);
    EXPECT_THAT(found["/waves/+x/v_min"], is_exactly(2 * std::sqrt(0.2)));
    EXPECT_THAT(found["/sensitivity/b"], is_within(1e-8, 1));
    EXPECT_THAT(found["/v_min_sensitivity/b"], is_within(1e-7, 0.75));
    ASSERT_EQ(found.json["endemic"].size(), 1);
    EXPECT_THAT(found["/endemic/0/state/I1"], is_exactly(2000.0 / 3));
    EXPECT_EQ(found.json["endemic"][0]["stable"], true);

    const Analysed below = report_of(model, {"b=0.05"});
    EXPECT_EQ(below.json["disease_free"]["stable"], true);
    EXPECT_EQ(below.json["endemic"], Json::array());

    const std::vector<Threshold> thresholds = thresholds_in_b(model);
    ASSERT_EQ(thresholds.size(), 1);
    EXPECT_THAT(thresholds[0].value, is_exactly(0.1));
    EXPECT_THAT(thresholds[0].a, is_within(1e-8, -2 * 0.1 / 1000));
    EXPECT_EQ(simulate(model, {"initial.base=endemic", "time.end=1"}).final("I2"), 0);
  }
}

TEST(EmptyGroup, DoesNotHideTheStabilityBehindItsHugeRates) {
  const Overrides overrides{"model.equations.S2=g*I2 - I1*S2/max(N2, 1e-15)",
                            "model.equations.I2=I1*S2/max(N2, 1e-15) - g*I2 - I2/max(N2, 1e-15)",
                            "model.new_infections.I2=I1*S2/max(N2, 1e-15)", "model.definitions.N2=S2 + I2"};
  const Analysed found = report_of(with_empty_group("0"), overrides);
  EXPECT_EQ(found.json["disease_free"]["stable"], false);
  EXPECT_EQ(found.json["endemic"].at(0)["stable"], true);
}

TEST(EmptyGroup, IsNamedAsTheCauseWhereNothingGuardsIt) {
  const Analysed found = report_of(with_empty_group("0"), {"model.equations.I2=b*S2*I2/N2 - g*I2"});
  EXPECT_TRUE(found.json["R0"].is_null());
  EXPECT_THAT(found.json["reasons"]["R0"], HasSubstr("the rate of I2 is not a finite number"));
}

TEST(Verdicts, FollowTheBranchOfAGuardThatAnInfectionMeets) {
  const Overrides overrides{"model.definitions={cases: 'if(I > 0, b*S*I/(S + I), 0)'}",
                            "model.equations={S: g*I - cases, I: cases - g*I}",
                            "model.new_infections.I=cases"};
  const Analysed found = report_of(closed_sis, overrides);
  EXPECT_THAT(found["/R0"], is_exactly(3));
  EXPECT_THAT(found["/waves/+x/v_min"], is_exactly(2 * std::sqrt(0.2)));
  EXPECT_THAT(thresholds_in_b(closed_sis, overrides).at(0).a, is_exactly(-0.2));
}

TEST(Verdicts, GiveTheReasonOfTheInfectionThatGrows) {
  const std::string model = with_empty_group("if(N2 > 0, I2/N2, 0)");
  const std::string still = "model.species.I1.diffusion=0";
  EXPECT_THAT(report_of(model, {still}).text, HasSubstr("the infection that grows does not move"));
  EXPECT_THAT(report_of(model, {still, "model.species.I2.diffusion=0"}).text,
              HasSubstr("no infected species moves"));
}

TEST(Verdicts, AgreeAtAndBesideTheThreshold) {
  // In floating point 3 x 0.1 is above 0.3.
  const Analysed at = report_of(closed_sis, {"b=0.1", "g=0.3", "initial={S: 2.5, I: 0.5}"});
  EXPECT_EQ(at["/R0"], 1);
  EXPECT_EQ(at["/disease_free/growth_rate"], 0);
  EXPECT_TRUE(at.json["waves"]["+x"]["v_min"].is_null());
  EXPECT_EQ(at.json["endemic"], Json::array());
  EXPECT_THAT(at.text, testing::AllOf(HasSubstr("neither grows nor fades"), HasSubstr("marginal")));

  const Analysed above = report_of(closed_sis, {"b=0.10000001"});
  EXPECT_THAT(above.text, testing::AllOf(HasSubstr("R0 = 1.0000001 "), HasSubstr("unstable")));
}

TEST(Verdicts, SayWhyAStateIsUnstableBelowTheThreshold) {
  const Analysed found = report_of("plant-malaria", {"b=0.15", "initial.P=0"});
  EXPECT_LT(found["/R0"], 1);
  EXPECT_EQ(found.json["disease_free"]["stable"], false);
  EXPECT_THAT(found.json["reasons"]["stable"], HasSubstr("healthy species"));
  // With the plants the infection persists.
  EXPECT_EQ(found.json["other_equilibria"].size(), 1);
  EXPECT_THAT(found.text, HasSubstr("unstable, but not through infection"));
  EXPECT_THAT(found.text, testing::AllOf(Not(HasSubstr("No endemic")), Not(HasSubstr("endemic I_h"))));
}

} // namespace
} // namespace epifront
