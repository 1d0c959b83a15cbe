// `wave` against exact solutions and runs.
#include "tests/support/studies.hpp"

#include <fmt/format.h>
#include <numbers>

namespace epifront {
namespace {

using std::numbers::sqrt2;

std::string one_species(const std::string& rate) {
  return "model: {species: {u: {diffusion: 1, advection: [K, 0]}}, parameters: {K: 0}, equations: {u: " +
         rate + "}}";
}

double profile_error(const WaveReport& wave, const std::function<double(double)>& exact) {
  std::vector<double> expected = wave.profile.column("z");
  std::ranges::transform(expected, expected.begin(), exact);
  return largest_difference(wave.profile.column("u"), expected);
}

TEST(TravellingWaves, HaveTheExactBistableSpeedAndShape) {
  for (const double a : {0.02, 0.25, 0.5, 0.8}) {
    const WaveReport wave = loaded_from(one_species(fmt::format("u*(1 - u)*(u - {})", a))).wave();
    EXPECT_EQ(wave.json["kind"], "bistable");
    EXPECT_THAT(number_at(wave.json, "/speed"), is_within(1e-6, (1 - 2 * a) / sqrt2, 1e-9));
    EXPECT_LT(profile_error(wave, [](double z) { return 1 / (1 + std::exp(z / sqrt2)); }), 1e-6);
  }
}

TEST(TravellingWaves, TurnFromPulledToPushedWhereHadelerAndRothesDoes) {
  for (const double a : {0.0, 1.9, 2.1, 8.0, 100.0}) {
    const Json wave = loaded_from(one_species(fmt::format("u*(1 - u)*(1 + {}*u)", a))).wave().json;
    EXPECT_EQ(wave["kind"], a > 2 ? "pushed" : "pulled");
    EXPECT_THAT(number_at(wave, "/speed"), is_within(1e-6, a > 2 ? std::sqrt(2 / a) + std::sqrt(a / 2) : 2));
    EXPECT_THAT(number_at(wave, "/v_min"), is_within(1e-9, 2));
  }
  const Json degenerate = loaded_from(one_species("u^2*(1 - u)")).wave().json;
  EXPECT_THAT(number_at(degenerate, "/speed"), is_within(1e-6, 1 / sqrt2));
}

TEST(TravellingWaves, OfAnAlleeEffectAreFoundInAnyUnit) {
  for (const std::string size : {"1e-9", "100", "1e7"}) {
    const LoadedCase allee = loaded_from(one_species(fmt::format("u*(1 - u/{0})*(u/{0} - 0.25)", size)));
    EXPECT_THAT(number_at(allee.wave().json, "/speed"), is_within(1e-6, 0.5 / sqrt2));
    EXPECT_EQ(allee.analyze().json["other_equilibria"].size(), 3);
  }
}

TEST(TravellingWaves, JoinTwoStatesThatBothHaveTheSpecies) {
  const std::string shifted = one_species("(u - 1)*(3 - u)*(u - 1.5)");
  for (const auto& [start, speed] :
       std::map<std::string, double>{{"1 + 2*(x < 40)", 1 / sqrt2}, {"3 - 2*(x < 90)", -1 / sqrt2}}) {
    const Overrides line{"mesh={x: [0, 200], cells: 2000}", "initial.u=" + start, "time.end=60",
                         "front.species=u"};
    const Json wave = loaded_from(shifted, line).wave().json;
    EXPECT_EQ(wave["kind"], "bistable");
    EXPECT_THAT(number_at(wave, "/speed"), is_within(1e-6, speed));
    const FrontResult front = simulate(shifted, line).front("+x");
    EXPECT_EQ(front.kind, "bistable") << front.note;
    EXPECT_THAT(front.speed, is_within(1e-3, speed));
  }
}

TEST(TravellingWaves, RetreatSteadilyInAClosedPopulation) {
  // With S = 1 - I, this is 2.85 I (I - low) (high - I).
  const double gap = std::sqrt(0.16 - 0.43 / 2.85);
  const Json wave = loaded_from(R"(
species: {S: {initial: 1, diffusion: 1}, I: {infected: true, diffusion: 1}}
equations: {S: I - 0.57*S*I*(1 + 5*I), I: 0.57*S*I*(1 + 5*I) - I})")
                        .wave()
                        .json;
  EXPECT_THAT(number_at(wave, "/speed"), is_within(1e-6, std::sqrt(2.85 / 2) * (3 * gap - 0.4)));
}

TEST(TravellingWaves, TakeNoTroughForTheStateBehind) {
  const Json wave = loaded_from(R"(
species: {S: {initial: 1}, I: {infected: true, diffusion: 1}}
equations: {S: 0.01*S*(1 - S) - 25*S*I, I: 25*S*I - I})")
                        .wave()
                        .json;
  EXPECT_TRUE(wave["behind"].is_null());
}

TEST(TravellingWaves, AreCarriedByTheWind) {
  const LoadedCase windy = loaded_from(one_species("u*(1 - u)*(1 + 8*u)"), {"K=3"});
  for (const auto& [direction, speed] :
       std::map<std::string, double>{{"+x", 5.5}, {"-x", -0.5}, {"+y", 2.5}}) {
    EXPECT_THAT(number_at(windy.wave({.direction = direction}).json, "/speed"), is_within(1e-6, speed));
    EXPECT_THAT(number_at(windy.analyze().json, "/waves/" + direction + "/speed"), is_within(1e-6, speed));
  }
}

TEST(TravellingWaves, MayBeFasterButNotSlower) {
  const LoadedCase fisher = loaded_from("fisher-kpp");
  const auto exact = [](double z) { return std::pow(1 + (sqrt2 - 1) * std::exp(z / std::sqrt(6.0)), -2); };
  EXPECT_LT(profile_error(fisher.wave({.speed = Constant("5/sqrt(6)")}), exact), 1e-6);
  EXPECT_THAT(error_of([&] { fisher.wave({.speed = 1.9}); }), HasSubstr("no wave is slower"));
}

TEST(TravellingWaves, AreRefusedWithTheReason) {
  EXPECT_THAT(error_of([] { loaded_from("plant-malaria", {"b=0.01"}).wave(); }), HasSubstr("do not grow"));
  EXPECT_THAT(error_of([] { loaded_from("fisher-kpp", {"r=2 + sin(t)"}).wave(); }), HasSubstr("varies"));
  EXPECT_THAT(error_of([] { loaded_from("fisher-kpp").wave({.direction = "up"}); }), HasSubstr("+x, -x"));
}

TEST(TravellingWaves, LeaveTheFinalSizeOfAnEpidemicBehind) {
  const Json wave = loaded_from(source_path("tests/data/fronts/falling-species.yaml")).wave().json;
  EXPECT_THAT(number_at(wave, "/speed"), is_within(1e-9, 2));
  const double spared = number_at(wave, "/behind/S");
  EXPECT_THAT(spared, is_within(1e-5, std::exp(-2 * (1 - spared))));
}

TEST(TravellingWaves, OfHygieneIsPushedAtTheSpeedOfALongRun) {
  const Json wave = loaded_from("hygiene").wave().json;
  EXPECT_EQ(wave["kind"], "pushed");
  EXPECT_THAT(loaded_from("hygiene").analyze().text, HasSubstr("v_min is only a lower bound"));
  const auto run_from = [](const std::string& seed, const std::string& level) {
    return simulate("hygiene",
                    {"mesh={x: [0, 400], cells: 2000}", "initial={base: disease-free, I_v: " + seed + "}",
                     "time.end=12000", "front={species: I_v, level: " + level + "}"})
        .front("+x");
  };
  const FrontResult tip = run_from("x < 2", "0.1");
  EXPECT_EQ(tip.status, "not settled");
  EXPECT_THAT(tip.note, HasSubstr("will be pushed"));
  const FrontResult front = run_from("1e7*(x < 20)", "1e6");
  EXPECT_EQ(front.kind, "pushed") << front.note;
  EXPECT_THAT(front.speed, is_within(1e-3, wave["speed"]));
  EXPECT_THAT(front.wave_speed, is_within(1e-6, wave["speed"]));
}

TEST(TravellingWaves, GiveRunsTheSpeedOfABistableOrPushedFront) {
  const Overrides line{"mesh={x: [0, 100], cells: 500}", "initial.u=x < 10", "time.end=100",
                       "front.level=0.5"};
  EXPECT_THAT(simulate(one_species("u*(1 - u)*(u - 0.25)"), line).front("+x").wave_speed,
              is_within(1e-6, 0.5 / sqrt2));
}

/// A column of a rising first one, between its rows.
double between_rows(const std::vector<double>& places, const std::vector<double>& values, double place) {
  const auto k = std::ranges::upper_bound(places, place) - places.begin();
  if (k == 0 || k == std::ssize(places)) return NAN;
  return std::lerp(values[k - 1], values[k], (place - places[k - 1]) / (places[k] - places[k - 1]));
}

TEST(TravellingWaves, OfTheReducedModelHasTheProfileOfItsRun) {
  const std::string paper = source_path("inputs/papers/reduced-waves.yaml");
  const WaveReport wave = loaded_from(paper).wave();
  const Result run = simulate(paper, {"time.end=7000"});
  const std::vector<double> z = wave.profile.column("z");
  const std::vector<double>& marker = run.fields.at(wave.json["marker"]);
  const double half = std::ranges::max(wave.profile.column(wave.json["marker"])) / 2;
  std::size_t cell = marker.size() - 1;
  while (marker[cell] < half)
    --cell;
  const double middle =
      std::lerp(run.x[cell], run.x[cell + 1], (marker[cell] - half) / (marker[cell] - marker[cell + 1]));
  for (const std::string name : {"E_h", "I_h", "E_m", "I_m"}) {
    const std::vector<double> values = wave.profile.column(name);
    // The run's front is still 0.8% slower than the wave, and so much steeper.
    for (int place = -40; place <= 12; ++place)
      EXPECT_NEAR(between_rows(run.x, run.fields.at(name), middle + place), between_rows(z, values, place),
                  0.01 * std::ranges::max(values))
          << name << " at " << place;
  }
}

} // namespace
} // namespace epifront
