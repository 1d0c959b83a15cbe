#include "solver/steps/step_policy.hpp"

#include "tests/support/checks.hpp"

namespace epifront::step_policy {
namespace {

TEST(StepPolicy, StartsWithAStepThatFollowsTheFastestChange) {
  EXPECT_THAT(first_step(0, 1e-6, 5), is_within(1e-12, 0.002));
  EXPECT_EQ(first_step(0, 1e-6, 0), INFINITY);
  EXPECT_GT(first_step(0, 1e-6, INFINITY), 0);
  EXPECT_GT(1e9 + first_step(1e9, 1e-6, 1e30), 1e9);
  EXPECT_DOUBLE_EQ(longest_opening_step(365), 3.65);
}

TEST(StepPolicy, EvensTheStepsBeforeAStop) {
  EXPECT_DOUBLE_EQ(evened(3, 10), 2.5);
  EXPECT_DOUBLE_EQ(evened(30, 10), 10);
  EXPECT_DOUBLE_EQ(evened(0.1, 0.1 + 0.1 + 0.1), 0.1); // The sum is 0.30000000000000004.
  EXPECT_GE(look_ahead(1), 2);                         // Otherwise the step before the last is not evened.
}

TEST(StepPolicy, LandsOnlyAcrossRoundOff) {
  EXPECT_TRUE(lands(0.3, 0.1 + 0.1 + 0.1));
  EXPECT_TRUE(lands(2, 1));
  EXPECT_FALSE(lands(1, 1.001));
}

TEST(StepPolicy, RemembersTheLongStepOnlyAfterAnEasySliver) {
  const Taken sliver{.proposed = 8, .tried = 0.01, .suggested = 0.1, .passed_at_once = true, .landed = true};
  const auto changed = [&](auto member, auto value) {
    Taken step = sliver;
    step.*member = value;
    return next_proposal(step);
  };
  EXPECT_EQ(next_proposal(sliver), 8);
  EXPECT_EQ(changed(&Taken::suggested, 9), 9);
  EXPECT_EQ(changed(&Taken::landed, false), 0.1);
  EXPECT_EQ(changed(&Taken::passed_at_once, false), 0.1);
  EXPECT_EQ(changed(&Taken::suggested, 0.015), 0.015);
  EXPECT_EQ(
      next_proposal({.proposed = 8, .tried = 3, .suggested = 7, .passed_at_once = true, .landed = true}), 7);
}

TEST(StepPolicy, CallsAStepCollapsedWhenItCannotMoveTheClock) {
  EXPECT_TRUE(has_collapsed(1e-14, 1000));
  EXPECT_TRUE(has_collapsed(1e-14, -1000));
  EXPECT_FALSE(has_collapsed(1e-14, 0));
  EXPECT_TRUE(has_collapsed(0, 0));
  EXPECT_GT(diagnostic_step(0, 1e-10), 1e-10);
  EXPECT_GT(diagnostic_step(1e-3, 1e-10), 1e-3);
}

TEST(StepPolicy, FindsAStallButNotASlowStart) {
  constexpr std::int64_t stretch = StallWatch::stretch;
  StallWatch stalling(0);
  EXPECT_FALSE(stalling.stalled_step(stretch, 1, 1e6));
  EXPECT_FALSE(stalling.stalled_step(stretch + 1, 1, 1e6));
  EXPECT_EQ(stalling.stalled_step(2 * stretch, 2, 1e6), 1.0 / stretch);

  EXPECT_EQ(StallWatch(0).stalled_step(stretch, 0, 1), 0);

  StallWatch gathering_pace(0);
  EXPECT_FALSE(gathering_pace.stalled_step(stretch, 1, 1e6));
  EXPECT_FALSE(gathering_pace.stalled_step(2 * stretch, 3, 1e6));

  StallWatch near_its_end(0);
  EXPECT_FALSE(near_its_end.stalled_step(stretch, 1, 100));
  EXPECT_FALSE(near_its_end.stalled_step(2 * stretch, 2, 100));
}

} // namespace
} // namespace epifront::step_policy
