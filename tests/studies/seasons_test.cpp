// R0, growth and speeds where the parameters repeat in time.
#include "tests/support/reference.hpp"
#include "tests/support/studies.hpp"

#include <numbers>

namespace epifront {
namespace {

/// With one infected species, R0 is the mean of beta S over that of gamma.
constexpr const char* seasonal_sis = R"(
model:
  species: {S: {initial: 1}, I: {infected: true, diffusion: 2}}
  parameters: {beta: b*(1 + a*sin(2*pi*t/10)), b: 0.9, a: 0.8, gamma: 0.3, mu: 0.1}
  equations: {S: mu*(1 - S) - beta*S*I + gamma*I, I: beta*S*I - (gamma + mu)*I}
  new_infections: {I: beta*S*I}
time: {end: 30}
)";

void expect_sis_values(const Json& found, double gain, double loss) {
  EXPECT_EQ(found["setting"], "seasonal");
  EXPECT_THAT(number_at(found, "/R0"), is_within(1e-6, gain / loss));
  EXPECT_THAT(number_at(found, "/disease_free/growth_rate"), is_within(1e-6, gain - loss));
  EXPECT_THAT(number_at(found, "/waves/+x/v_min"), is_within(1e-6, 2 * std::sqrt(2 * (gain - loss))));
}

TEST(Seasons, MeetTheReference) {
  const VaryingCase row(0);
  const Json found = analyzed("plant-malaria", row.overrides);
  EXPECT_EQ(found["period"]["t"], 365);
  EXPECT_THAT(number_at(found, "/R0"), is_within(1e-6, row.values["R0"]));
  EXPECT_THAT(number_at(found, "/disease_free/growth_rate"), is_within(1e-6, row.values["growth_rate"]));
  for (const std::string direction : {"+x", "-x"})
    EXPECT_THAT(number_at(found, "/waves/" + direction + "/v_min"),
                is_within(1e-6, row.values["v_min"][direction]));
  EXPECT_THAT(number_at(found, "/sensitivity/b"), is_within(1e-6, 1));
}

TEST(Seasons, OfNoAmplitudeGiveTheUniformValues) {
  const Json uniform = default_reference("plant-malaria");
  for (const std::string b : {"0.5*(1 + 0*sin(t))", "0.5*(sin(t/50)^2 + cos(t/50)^2)"}) {
    const Json found = analyzed("plant-malaria", {"b=" + b});
    EXPECT_THAT(number_at(found, "/R0"), is_within(1e-8, uniform["R0"]));
    EXPECT_THAT(number_at(found, "/disease_free/growth_rate"), is_within(1e-8, uniform["growth_rate"]));
    EXPECT_THAT(number_at(found, "/waves/+x/v_min"), is_within(1e-6, uniform["waves"]["+x"]["v_min"]));
    for (const auto& [name, index] : uniform["sensitivity"].items())
      EXPECT_NEAR(number_at(found, "/sensitivity/" + name), index, 1e-5) << name;
  }
}

TEST(Seasons, HaveTheIndicesOfTheExactFormulas) {
  const Json found = analyzed(seasonal_sis);
  expect_sis_values(found, 0.9, 0.4);
  EXPECT_NEAR(number_at(found, "/sensitivity/a"), 0, 1e-6);
  EXPECT_NEAR(number_at(found, "/sensitivity/gamma"), -0.75, 1e-6);
  EXPECT_NEAR(number_at(found, "/v_min_sensitivity/b"), 0.9, 1e-4);
}

TEST(Seasons, ComeFromEventsThatRepeat) {
  expect_sis_values(analyzed(seasonal_sis, {"a=0", "events=[{at: 3, every: 7, set: {I: I/2}}]"}), 0.9,
                    0.4 + std::numbers::ln2 / 7);
  expect_sis_values(
      analyzed(seasonal_sis,
               {"a=0", "events=[{at: 1, every: 8, set: {b: 0.1}}, {at: 3, every: 8, set: {b: 0.9}}]"}),
      0.7, 0.4);
  // Pulses of vaccination that take 40% of the susceptible, who return at the rate mu.
  const double mean_susceptible = 1 - 0.4 * std::expm1(0.5) / (0.5 * (std::expm1(0.5) + 0.4));
  expect_sis_values(analyzed(seasonal_sis, {"a=0", "events=[{every: 5, set: {S: 0.6*S}}]"}),
                    0.9 * mean_susceptible, 0.4);
}

TEST(Seasons, KeepWhatEarlierEventsDidToAParameter) {
  const auto with_events = [](const std::string& first, const std::string& second) {
    return analyzed(seasonal_sis, {"a=0", "model.parameters.dose=0.2",
                                   "events=[{every: 8, " + first + "}, {every: 8, " + second + "}]"});
  };
  expect_sis_values(with_events("at: 1, set: {b: b/3}", "at: 3, set: {b: 3*b}"), 0.75, 0.4);
  // As in a run, what comes before the start is left out.
  expect_sis_values(with_events("at: -1, set: {b: b/3}", "at: 1, set: {b: 3*b}"), 2.25, 0.4);
  const Json late = with_events("at: 23, set: {gamma: gamma + dose}", "at: 27, set: {gamma: gamma - dose}");
  expect_sis_values(late, 0.9, 0.5);
  EXPECT_NEAR(number_at(late, "/sensitivity/dose"), -0.1 / 0.5, 1e-6);
  EXPECT_NEAR(number_at(late, "/sensitivity/gamma"), -0.3 / 0.5, 1e-6);
}

TEST(Seasons, MayHavePulsesThatReachEveryone) {
  const Json found =
      analyzed(seasonal_sis, {"a=0", "model.parameters.p=1", "events=[{every: 20, set: {S: (1 - p)*S}}]"});
  const double recovered = -std::expm1(-2.0) / 2;
  expect_sis_values(found, 0.9 * (1 - recovered), 0.4);
  EXPECT_THAT(number_at(found, "/sensitivity/p"),
              is_within(1e-3, 2 * recovered * recovered / (recovered - 1)));
}

TEST(Seasons, AreNotMadeByEventsThatChangeAndANoteSaysSo) {
  const Json found = analyzed(seasonal_sis, {"a=0", "events=[{every: 5, set: {b: 1/(1 + t)}}]"});
  EXPECT_THAT(found["notes"].dump(), HasSubstr("without its events"));
}

TEST(Seasons, InTheEquationsMayHaveNoAmplitude) {
  const Overrides inline_season{"beta=0.9", "model.equations.I=beta*S*I - (gamma*(1 + a*sin(t)) + mu)*I"};
  const Json table = loaded_from(seasonal_sis, inline_season).sweep({.vary = {"a=0,0.5"}}).table;
  EXPECT_THAT(number_at(table, "/R0/0"), is_within(1e-6, 2.25));
  EXPECT_THAT(number_at(table, "/R0/1"), is_within(1e-6, 2.25));
}

TEST(Seasons, OfSeveralPeriodsShareTheirCommonOne) {
  const Json found = analyzed(seasonal_sis, {"events=[{every: 4, set: {I: I/2}}]"});
  EXPECT_EQ(found["period"]["t"], 20);
  expect_sis_values(found, 0.9, 0.4 + std::numbers::ln2 / 4);
}

using SeasonalFiles = Workspace;

TEST_F(SeasonalFiles, GiveSeasonsIfTheyRepeatAndOtherwiseTheNearestR0) {
  write("rain.csv", "t,rain\n0,0.5\n10,1.5\n40,0.5\n");
  const std::string data = "data.rain={series: " + path("rain.csv").string() + ", column: rain";
  expect_sis_values(analyzed(seasonal_sis, {data + ", repeat: 40}", "beta=rain"}), 1, 0.4);
  const Json once = analyzed(seasonal_sis, {data + "}", "beta=rain"});
  EXPECT_TRUE(once["R0"].is_null());
  EXPECT_THAT(reason_for(once, "R0"), HasSubstr("the series 'rain' does not repeat"));
  EXPECT_THAT(number_at(once, "/nearest/R0"), is_within(1e-9, 0.5 / 0.4));
}

TEST(Seasons, LeaveOutACampaignAndGiveR0AfterIt) {
  const Json found = analyzed(seasonal_sis, {"events=[{at: 12, set: {gamma: 0.8}}]"});
  expect_sis_values(found, 0.9, 0.4);
  EXPECT_THAT(number_at(found, "/nearest/R0"), is_within(1e-6, 1));
  const Json endless = analyzed(seasonal_sis, {"events=[{at: 12, set: {gamma: 0.8}}]", "time=null"});
  EXPECT_THAT(number_at(endless, "/nearest/R0"), is_within(1e-6, 1));
}

TEST(Seasons, RefuseAPeriodThatIsNone) {
  EXPECT_THAT(error_of([] { analyzed(seasonal_sis, {"period.t=12"}); }), HasSubstr("this is not a period"));
  expect_sis_values(analyzed(seasonal_sis, {"period.t=30"}), 0.9, 0.4);
  EXPECT_TRUE(analyzed(seasonal_sis, {"beta=b*(1 + a*sin(t))*exp(-t/1000)"})["R0"].is_null());
}

TEST(Seasons, HaveThresholdsAndSweeps) {
  const LoadedCase loaded = loaded_from(seasonal_sis);
  const Json diagram = loaded.bifurcate({.parameter = "b", .from = 0.1, .to = 1}).json;
  ASSERT_EQ(diagram["thresholds"].size(), 1);
  EXPECT_THAT(number_at(diagram, "/thresholds/0/value"), is_within(1e-6, 0.4));
  const Json table = loaded.sweep({.vary = {"a=0,1", "b=0.6"}}).table;
  for (const std::string point : {"0", "1"}) {
    EXPECT_THAT(number_at(table, "/R0/" + point), is_within(1e-6, 1.5));
    EXPECT_THAT(number_at(table, "/v_min/" + point), is_within(1e-6, 2 * std::sqrt(0.4)));
  }
}

/// The resident holds the mean of b1 S at 1, so the second strain has the invasion number k.
constexpr const char* seasonal_strains = R"(
model:
  species: {I1: {infected: true, diffusion: 1}, I2: {infected: true, diffusion: 1}}
  parameters: {b1: 2 + sin(2*pi*t/3), k: 1.5}
  equations: {I1: b1*I1*(1 - I1 - I2) - I1, I2: k*b1*I2*(1 - I1 - I2) - I2}
  new_infections: {I1: b1*I1*(1 - I1 - I2), I2: k*b1*I2*(1 - I1 - I2)}
mesh: {x: [0, 250], cells: 1250}
initial: {I1: 0.5, I2: 0.1*(x < 2)}
time: {end: 150}
front: {species: I2}
)";

TEST(Seasons, LetAStrainMeetItsResident) {
  const Json found = analyzed(seasonal_strains, {}, "I1");
  EXPECT_THAT(number_at(found, "/R0"), is_within(1e-6, 3));
  EXPECT_THAT(number_at(found, "/waves/+x/v_min"), is_within(1e-6, std::numbers::sqrt2));
  EXPECT_THAT(number_at(found, "/invasion/invasion_number"), is_within(1e-6, 1 / 1.5));
  const FrontResult front = simulate(seasonal_strains).front("+x");
  EXPECT_THAT(front.v_min, is_within(1e-6, std::numbers::sqrt2));
  EXPECT_THAT(front.speed, is_within(2e-3, std::numbers::sqrt2));
  EXPECT_THAT(number_at(analyzed(seasonal_strains, {"initial.I1=0"}), "/waves/+x/v_min"),
              is_within(1e-6, std::sqrt(8.0)));
  const Json slower = analyzed(seasonal_strains, {"initial.I1=0.1*(x < 2)", "front.species=I1"});
  EXPECT_THAT(reason_for(slower, "waves"), HasSubstr("the front of I2 is faster"));
}

TEST(Seasons, OrNoneKeepAResidentThroughItsFirstDeepTrough) {
  const std::string strains = R"(
model:
  species: {S: {initial: 0.999}, I1: {initial: 0.001, infected: true}, I2: {infected: true}}
  parameters: {b: 0.5, mu: 0.00005}
  equations: {S: mu*(1 - S) - b*S*(I1 + 1.2*I2), I1: b*S*I1 - (0.1 + mu)*I1, I2: 1.2*b*S*I2 - (0.1 + mu)*I2}
  new_infections: {I1: b*S*I1, I2: 1.2*b*S*I2}
)";
  for (const Overrides& setting : {Overrides{},
                                   {"b=0.5*(1 + 0.001*sin(2*pi*t/365))"},
                                   {"b=0.5*(1 + 0.05*sin(2*pi*t/365))"},
                                   {"b=0.5 + 0.1*sin(x)", "mesh={x: [0, 5], cells: 8}"}})
    EXPECT_THAT(number_at(analyzed(strains, setting, "I2"), "/invasion/invasion_number"),
                is_within(1e-6, 1.2));
}

TEST(Seasons, LetPlantsTakeBareLandAndGiveNoSpeedForATrainOfFronts) {
  const std::string season = "g=1.84*(1 + cos(2*pi*t/20))";
  const Json plants = analyzed(source_path("tests/data/fronts/plants-invade.yaml"), {season});
  EXPECT_THAT(number_at(plants, "/waves/+x/v_min"), is_within(1e-6, 2 * std::sqrt(0.001 * 1.79)));
  const Json train = analyzed(source_path("tests/data/fronts/behind-the-plants.yaml"), {season});
  EXPECT_THAT(reason_for(train, "waves"), HasSubstr("a front of P spreads too"));
}

TEST(Seasons, LetPartsSpreadFasterTogetherOnlyWhereTheFeederIsShallower) {
  const std::string pair = source_path("tests/data/fronts/two-speeds.yaml");
  const auto speed = [&](const std::string& diffusion, const std::string& growth) {
    return number_at(analyzed(pair, {"d=" + diffusion, "alpha=" + growth + "*(1 + sin(t))"}),
                     "/waves/+x/v_min");
  };
  EXPECT_THAT(speed("3", "0.2"), is_within(1e-6, 2));
  const double crossing = std::sqrt(3 / 0.9); // Of the two dispersion relations.
  EXPECT_THAT(speed("0.1", "4"), is_within(1e-4, crossing + 1 / crossing));
}

} // namespace
} // namespace epifront
