#include "studies/fronts/invaded_state.hpp"
#include "tests/support/studies.hpp"

namespace epifront {
namespace {

std::string front_sample(const std::string& name) {
  return source_path("tests/data/fronts/" + name + ".yaml");
}

double number_in(const Json& value) {
  return value.is_number() ? value.get<double>() : NAN;
}

double analysed_v_min(const std::string& source, const Overrides& overrides = {}) {
  return number_in(analyzed(source, overrides)["waves"]["+x"]["v_min"]);
}

/// A front of this kind whose v_min is right, and which runs at it.
void expect_run_at(const FrontResult& front, double v_min, double tolerance = 1e-3) {
  EXPECT_EQ(front.status, "ok") << front.note;
  EXPECT_EQ(front.kind, "pulled") << front.note;
  EXPECT_THAT(front.v_min, is_within(1e-5, v_min));
  EXPECT_THAT(front.speed, is_within(tolerance, v_min));
}

constexpr double malaria_in_cover = 0.0710395;
constexpr double malaria_on_bare_land = 0.0324743;

TEST(Invaded, StateIsThatOfTheResidentStrain) {
  const Case problem = make_case(front_sample("resident-strain"), {"initial.I1=0.2"});
  const InvadedState found = invaded_state(problem);
  EXPECT_THAT(found.state[0], is_within(1e-12, 0.5));
  EXPECT_EQ(found.invaders, Indices{1});
  const InvadedState reverse = invaded_state(problem, 0);
  EXPECT_THAT(reverse.state[1], is_within(1e-12, 2.0 / 3));
  EXPECT_EQ(reverse.invaders, Indices{0});
}

TEST(Invaded, StateWithoutSeedsIsFreeOfDiseaseOrEmpty) {
  const InvadedState malaria = invaded_state(make_case("plant-malaria"));
  EXPECT_EQ(malaria.invaders, (Indices{1, 2, 6, 7}));
  EXPECT_THAT(malaria.state[4], is_within(1e-12, 1 - 0.05 / 1.84));
  const InvadedState bistable = invaded_state(
      make_case("model: {species: {u: {initial: 0.6, diffusion: 1}}, equations: {u: u*(1 - u)*(u - 0.3)}}"));
  EXPECT_EQ(bistable.state[0], 0);
  EXPECT_EQ(bistable.invaders, Indices{0});
}

TEST(Invaded, StrainMeetsTheResidentInRunsAndTheAnalysis) {
  const std::string strains = front_sample("resident-strain");
  EXPECT_THAT(analysed_v_min(strains), is_within(1e-9, std::sqrt(2.0)));
  EXPECT_THAT(analysed_v_min(strains, {"initial.I1=0.5*(x > 2)"}), is_within(1e-9, std::sqrt(2.0)));
  EXPECT_THAT(analysed_v_min(strains, {"b1=0.5"}), is_within(1e-9, std::sqrt(8.0)));
  EXPECT_TRUE(std::isnan(analysed_v_min(strains, {"b1=4"})));
  expect_run_at(simulate(strains).front("+x"), std::sqrt(2.0));
  expect_run_at(simulate(strains, {"front={species: I1, level: 0.4}"}).front("+x"), std::sqrt(2.0));
}

TEST(Invaded, InvaderHasANumberAGrowthRateAndSpeeds) {
  const Json second = analyzed(front_sample("resident-strain"), {}, "I2")["invasion"];
  EXPECT_THAT(number_in(second["invasion_number"]), is_within(1e-10, 1.5));
  EXPECT_THAT(number_in(second["growth_rate"]), is_within(1e-10, 0.5));
  EXPECT_THAT(number_in(second["waves"]["-y"]["v_min"]), is_within(1e-9, std::sqrt(2.0)));
  const Json first = analyzed(front_sample("resident-strain"), {}, "I1")["invasion"];
  EXPECT_THAT(number_in(first["invasion_number"]), is_within(1e-10, 2.0 / 3));
  EXPECT_TRUE(first["waves"]["+x"]["v_min"].is_null());
  const Json malaria = analyzed("plant-malaria", {}, "I_h")["invasion"];
  EXPECT_THAT(number_in(malaria["invasion_number"]), is_within(2e-4, 4.823));
  const Json plants = analyzed("plant-malaria", {}, "P")["invasion"];
  EXPECT_THAT(number_in(plants["growth_rate"]), is_within(1e-10, 1.79));
  EXPECT_TRUE(plants["invasion_number"].is_null());
  EXPECT_THAT(analyzed("plant-malaria", {}, "S_m")["reasons"]["invasion"].dump(),
              HasSubstr("arises even where there is none"));
}

TEST(Invaded, ResidentCountsHoweverLittleLandItHolds) {
  EXPECT_THAT(analysed_v_min(R"yaml(
model:
  species: {u: {diffusion: 1}, v: {diffusion: 1}}
  equations: {u: u*(1 - u - 1.5*v), v: v*(1 - v - 0.5*u)}
mesh: {x: [0, 300], cells: 1500}
initial: {u: x < 20, v: x > 20}
)yaml"),
              is_within(1e-9, std::sqrt(2.0)));
}

TEST(Invaded, ResidentMayFirstRiseToTheLevelThatItFallsThrough) {
  const Overrides sparse{"initial.I1=0.01", "front={species: I1}"};
  expect_run_at(simulate(front_sample("resident-strain"), sparse).front("+x"), std::sqrt(2.0));
}

TEST(Invaded, PlantsTakeBareLand) {
  const double fisher_speed = 2 * std::sqrt(0.001 * 1.79);
  EXPECT_THAT(analysed_v_min(front_sample("plants-invade")), is_within(1e-9, fisher_speed));
  const Overrides shorter{"mesh={x: [0, 10], cells: 4000}", "time.end=100"};
  expect_run_at(simulate(front_sample("plants-invade"), shorter).front("+x"), fisher_speed);
}

TEST(Invaded, MalariaFollowsThePlantsOrIsHeldByThemOrLeadsThem) {
  const std::string train = front_sample("behind-the-plants");
  EXPECT_THAT(analysed_v_min(train), is_within(1e-5, malaria_in_cover));
  EXPECT_THAT(analysed_v_min(train, {"Dp=0.004"}), is_within(1e-9, 2 * std::sqrt(0.004 * 0.179)));
  EXPECT_THAT(analysed_v_min(train, {"Dp=0.0001"}), is_within(1e-5, malaria_on_bare_land));
  expect_run_at(simulate(train).front("+x"), malaria_in_cover);
}

TEST(Invaded, FollowerThatGrowsBetterAheadOfTheLeaderGetsNoSpeedOfTheWake) {
  // Behind u, v has v_min = 2 sqrt(0.1), but what it sends ahead of u draws it on faster.
  const Json found = analyzed(R"(
model:
  species: {u: {diffusion: 1.1}, v: {diffusion: 1}}
  equations: {u: u*(1 - u - 0.1*v), v: v*(1 - v - 0.9*u)}
mesh: {x: [0, 100], cells: 100}
initial: {u: x < 2, v: x < 2}
front: {species: v})");
  EXPECT_TRUE(found["waves"]["+x"]["v_min"].is_null());
  EXPECT_THAT(found["reasons"]["waves"].dump(), HasSubstr("draws it on"));
}

TEST(Invaded, FallingSpeciesMarksTheSameFront) {
  const Result result = simulate(front_sample("falling-species"), {"front={species: S, level: 0.6}"});
  expect_run_at(result.front("+x"), 2);
  EXPECT_THAT(summary_text(result.summary), HasSubstr("as it falls to the level 0.6"));
}

TEST(Invaded, ReducibleBlockMovesAtItsFastestPart) {
  const Json wave = analyzed(front_sample("two-speeds"))["waves"]["+x"];
  EXPECT_THAT(number_in(wave["v_min"]), is_within(1e-9, 2));
  EXPECT_THAT(number_in(wave.at("parts")[0]["v_min"]), is_within(1e-9, 2 * std::sqrt(0.6)));
  EXPECT_EQ(wave["parts"][0]["selected"], false);
  EXPECT_EQ(wave["parts"][1]["selected"], true);
  EXPECT_THAT(analysed_v_min(front_sample("two-speeds"), {"initial.v=0"}),
              is_within(1e-9, 2 * std::sqrt(0.6)));
  expect_run_at(simulate(front_sample("two-speeds")).front("+x"), 2, 2e-3);
}

TEST(Invaded, PartsCanSpreadFasterTogetherThanAlone) {
  // The tails of u and v grow alike where 0.1 lambda^2 + 4 = lambda^2 + 1.
  const double decay = std::sqrt(3 / 0.9);
  const Overrides anomalous{"d=0.1", "alpha=4", "mesh={x: [0, 160], cells: 4000}", "time.end=60"};
  EXPECT_THAT(analysed_v_min(front_sample("two-speeds"), anomalous), is_within(1e-6, decay + 1 / decay));
  expect_run_at(simulate(front_sample("two-speeds"), anomalous).front("+x"), decay + 1 / decay, 2e-3);
}

TEST(Invaded, EmptyGroupWithoutSusceptiblesCarriesNoFront) {
  const std::string groups = R"(
model:
  species: {I1: {infected: true, diffusion: 1}, I2: {infected: true, diffusion: 50}}
  parameters: {N2: 0}
  definitions: {force: '0.3*(I1 + I2/max(N2, 1e-12))'}
  equations: {I1: force*(1 - I1) - 0.1*I1, I2: force*(N2 - I2) - 0.1*I2}
)";
  const Overrides line{"mesh={x: [0, 300], cells: 1500}", "initial.I1=0.1*(x < 2)", "time.end=300",
                       "front={}"};
  const double v_min = 2 * std::sqrt(0.2);
  EXPECT_THAT(analysed_v_min(groups), is_within(1e-9, v_min));
  EXPECT_THAT(analysed_v_min(groups, line), is_within(1e-9, v_min));
  EXPECT_EQ(invaded_state(make_case(groups)).invaders, Indices{0});
  expect_run_at(simulate(groups, line).front("+x"), v_min);
}

TEST(Invaded, BackgroundOfTheSameDiseaseCountsAsSusceptible) {
  // Those in Q recover into S everywhere, long before the front comes.
  const std::string isolated = R"(
model:
  species: {S: {initial: 0.8}, I: {infected: true, diffusion: 1}, Q: {infected: true, initial: 0.2}}
  equations: {S: Q - 2*S*I, I: 2*S*I - I, Q: I - Q}
mesh: {x: [0, 250], cells: 2500}
initial: {I: 0.1*(x < 2)}
time: {end: 100}
front: {})";
  EXPECT_THAT(analysed_v_min(isolated), is_within(1e-9, 2));
  expect_run_at(simulate(isolated).front("+x"), 2);
}

} // namespace
} // namespace epifront
