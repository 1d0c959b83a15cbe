#include "tests/support/studies.hpp"

#include <numbers>

namespace epifront {
namespace {

FrontTheory repeating_theory(double v_min, double decay_rate) {
  return {.kind = FrontTheory::Kind::grows,
          .reason = "",
          .v_min = v_min,
          .decay_rate = decay_rate,
          .calm_speed = v_min};
}

void expect_run_at_reference(int row, const Overrides& more) {
  const VaryingCase medium(row);
  const FrontResult front = simulate(source_path("inputs/wave.yaml"), medium.with(more)).front("+x");
  const double v_min = medium.values["v_min"]["+x"];
  std::cout << "speed " << front.speed << ", a relative error of " << relative_gap(front.speed, v_min)
            << "\n";
  EXPECT_EQ(front.kind, "pulled") << front.note;
  EXPECT_THAT(front.speed, is_within(1e-3, v_min));
  EXPECT_THAT(front.v_min, is_within(1e-3, v_min));
}

TEST(Measured, FrontInSeasonsRunsAtItsMinimumSpeed) {
  expect_run_at_reference(0, {"mesh={x: [0, 680], cells: 6800}", "time.end=7300", "output.every=7300"});
}

TEST(Measured, FrontAmongPatchesRunsAtItsMinimumSpeed) {
  expect_run_at_reference(
      1, {"period.x=10", "mesh={x: [0, 680], cells: 6800}", "time.end=5840", "output.every=5840"});
}

TEST(Measured, CoarseCellsInSeasonsMakeNoPushedFront) {
  const FrontResult front = simulate("fisher-kpp", {"r=1 + sin(t)", "mesh={x: [0, 660], cells: 1100}",
                                                    "initial.u=x < 2", "time.end=300", "front.level=0.1"})
                                .front("+x");
  EXPECT_EQ(front.kind, "pulled") << front.note;
  EXPECT_NEAR(front.speed, 2, front.uncertainty);
}

/// A front with the lag of Fisher's, at a speed of 2, to which `surge` adds.
FrontResult measured_on_track(const FrontTheory& theory, double end,
                              const std::function<double(double)>& surge) {
  constexpr double step = 0.05;
  std::vector<FrontSample> samples;
  for (int k = 0; k * step <= end; ++k) {
    const double t = k * step;
    const double x = 2 * t - 1.5 * std::log(t + step) + surge(t);
    samples.push_back({.t = t, .crossings = {}});
    if (!std::isnan(x))
      samples.back().crossings[0] = {
          .state = Crossing::State::inside, .position = x, .tail_decay = 1, .peak = 1};
  }
  const Grid line{.dimension = 1, .axes = {Axis{.low = 0, .high = 1e4, .cells = 100'000}, Axis{}}};
  return FrontHistory(line, samples).measure(0, theory, FrontShape::straight);
}

double seasonal_surge(double t) {
  return 3 * std::sin(2 * std::numbers::pi * t / 10);
}

TEST(Measured, SpeedInSeasonsDoesNotComeFromTheTheory) {
  FrontTheory theory = repeating_theory(2.1, 1);
  theory.time_period = 10;
  EXPECT_THAT(measured_on_track(theory, 203, seasonal_surge).speed, is_within(1e-5, 2));
  // In the lean season the field is below its level everywhere.
  const auto with_gaps = [](double t) { return seasonal_surge(t) < -1 ? NAN : seasonal_surge(t); };
  EXPECT_THAT(measured_on_track(theory, 207, with_gaps).speed, is_within(1e-5, 2));
}

TEST(Measured, FewPeriodsOrBothGiveARoughSpeedAndSaySo) {
  FrontTheory theory = repeating_theory(2, 1);
  theory.time_period = 10;
  const FrontResult few = measured_on_track(theory, 70, seasonal_surge);
  EXPECT_THAT(few.note, HasSubstr("too few for more than a rough fit"));
  EXPECT_NEAR(few.speed, 2, few.uncertainty);
  const FrontResult fewer = measured_on_track(theory, 25, seasonal_surge);
  EXPECT_EQ(fewer.kind, "average");
  EXPECT_THAT(comparison_text(fewer), Not(HasSubstr("difference")));
  theory.space_period = 7;
  const FrontResult both = measured_on_track(theory, 300, [](double t) {
    return seasonal_surge(t) + 0.5 * std::sin(2 * std::numbers::pi * 2 * t / 7);
  });
  EXPECT_EQ(both.kind, "pulled");
  EXPECT_THAT(both.note, HasSubstr("the period in space scatters"));
  EXPECT_NEAR(both.speed, 2, both.uncertainty);
  EXPECT_LT(both.uncertainty, 0.02);
}

constexpr const char* short_line = R"(
model: fisher-kpp
mesh: {x: [0, 200], cells: 4000}
initial: {u: x < 2}
time: {end: 150}
front: {species: u, level: 0.5}
)";

TEST(Measured, FrontThatMeetsTheBoundaryHasItsSpeedUpToThen) {
  const FrontResult front = simulate(short_line).front("+x");
  EXPECT_EQ(front.kind, "pulled") << front.note;
  EXPECT_THAT(front.speed, is_within(5e-4, 2));
  EXPECT_THAT(front.measured_until, is_within(0.05, 100));
}

TEST(Measured, MalariaFrontWhoseTailTouchesTheBoundaryHasItsSpeedUpToThen) {
  const FrontResult front =
      simulate(source_path("inputs/wave.yaml"), {"mesh={x: [0, 181], cells: 1810}"}).front("+x");
  EXPECT_THAT(front.speed, is_within(5e-4, 0.0918764));
  EXPECT_LT(front.measured_until, 2000);
}

TEST(Measured, FrontThatMeetsAMaskHasItsSpeedUpToThen) {
  const FrontResult front = simulate(short_line, {"mesh.mask=abs(x - 160) > 10"}).front("+x");
  EXPECT_THAT(front.note, HasSubstr("until it nears the mask"));
  // The mean slope is low by the lag, 1.5/t at about t = 58.
  EXPECT_THAT(front.speed, is_within(5e-3, 2 - 1.5 / 58));
}

TEST(Measured, FieldThatRisesEverywhereHasNoSpeed) {
  const FrontResult front = simulate(short_line, {"initial.u=1e-9 + (x < 2)", "time.end=40"}).front("+x");
  EXPECT_EQ(front.status, "met the boundary") << front.note;
  EXPECT_TRUE(std::isnan(front.speed));
}

} // namespace
} // namespace epifront
