// The adjoint's gradient against the runs themselves. tests/end_to_end/control_test.cpp repeats these on 3
// ranks.
#include "studies/control/workbench.hpp"
#include "studies/loaded_parts.hpp"
#include "studies/run/site.hpp"
#include "tests/support/studies.hpp"

#include <random>

namespace epifront {
namespace {

/// A case with an uneven plan, and an uneven direction in which to move it.
class MovedPlan {
public:
  explicit MovedPlan(const LoadedCase& loaded)
      : loaded_(loaded), site_(loaded.parts().problem, loaded.parts().ranks),
        bench_(loaded_.parts().problem, *site_.landscape(), no_listener()),
        plan_(bench_.even_plan(bench_.levels(&Reach::start))),
        direction_(plan_.spread(bench_.levels(&Reach::scale))) {
    std::mt19937 random(7);
    std::uniform_real_distribution<double> uneven(-0.1, 0.3);
    for (Eigen::Index k = 0; k < direction_.size(); ++k) {
      plan_.values[k] += uneven(random) * direction_[k];
      direction_[k] *= uneven(random);
    }
    setup_ = bench_.runs.steady_steps(plan_, bench_.solver);
  }

  [[nodiscard]] double objective(double shift) const {
    Plan moved = plan_;
    moved.values += shift * direction_;
    return bench_.runs.run(moved, setup_).totals[0];
  }

  [[nodiscard]] double slope(std::optional<std::size_t> snapshots = {}) const {
    const auto first = [](const Vector& totals) { return Vector::Unit(totals.size(), 0); };
    return bench_.runs.run_with_gradient(plan_, setup_, first, snapshots).gradient.dot(direction_);
  }

  [[nodiscard]] double difference(double h = 1e-4) const { return (objective(h) - objective(-h)) / (2 * h); }

private:
  LoadedCase loaded_;
  Site site_;
  Workbench bench_;
  Plan plan_;
  Vector direction_;
  ControlledRuns::Setup setup_;
};

const std::string windy_village = R"(
model: plant-malaria
parameters: {K: 0.1, K_y: -0.05*sin(x), theta_m: 0.3*(1 + 0.5*sin(t/3))}
mesh: {x: [0, 7], y: [0, 5], cells: [14, 10], mask: (x - 4)^2 + (y - 3)^2 > 1}
boundary: {right: open, left: {S_m: {value: 2}}}
initial: {I_h: 0.2*exp(-x^2 - y^2), S_h: 1 - I_h}
time: {end: 20}
events: [{at: 7.3, where: x > 2, set: {I_m: I_m^2 + 0.5*I_m, b: 0.8*b}}]
control:
  controls: {epsilon: [0, 0.9], h: {range: [0, 1], varies: space}, xi_m: {range: [0, 0.2], varies: both}}
  minimise: I_h + 0.001*epsilon^2*S_h
  terminal: 3*E_h^2
  every: 5
)";

TEST(Adjoint, PassesATaylorTestWithWindAMaskAndAnEvent) {
  const MovedPlan moved(loaded_from(windy_village));
  const double slope = moved.slope();
  const auto remainder = [&](double h) {
    return std::abs(moved.objective(h) - moved.objective(0) - h * slope);
  };
  for (const double h : {1e-2, 1e-3, 1e-4})
    EXPECT_NEAR(std::log2(remainder(h) / remainder(h / 2)), 2, 0.05) << h;
  EXPECT_THAT(slope, is_within(1e-8, moved.difference()));
}

TEST(Adjoint, IsTheSameWithAnyNumberOfSnapshots) {
  const MovedPlan moved(loaded_from(windy_village));
  for (const std::size_t snapshots : {1, 2, 5})
    EXPECT_THAT(moved.slope(snapshots), is_within(1e-11, moved.slope())) << snapshots;
}

TEST(Adjoint, IsExactForLimitedFluxesPeriodicSidesAndMeans) {
  for (const Overrides& changes : std::vector<Overrides>{
           {"K=1.5", "K_y=-1", "boundary=periodic"},
           {"model.equations.E_h=k1*S_h*mean(I_m*mean(S_m)) - q_h*E_h", "control.terminal=I_h*integral(E_m)"},
           {"model.equations.I_h=q_h*E_h - if(x > 3, v_h*I_h/max(x - 3, 0), 0) - 0.01*S_h*sqrt(P)*I_h"},
           {"events=[{at: 0, every: 6, where: y < 3, set: {b: b*(1 - epsilon/4), q_m: 0.1 + I_h}}]",
            "initial.R_h=0.1*h"}}) {
    const MovedPlan moved(loaded_from(windy_village, changes));
    EXPECT_THAT(moved.slope(), is_within(1e-6, moved.difference(1e-5))) << changes[0];
  }
}

/// The line solves' own slopes are left out, which is as accurate as the steps are.
TEST(Adjoint, FollowsMovementThatDependsOnTheStateOrTheControls) {
  for (Overrides changes : std::vector<Overrides>{
           {"control.controls={D: {range: [0.05, 0.3], varies: both}, K: {range: [-0.2, 0.2]}}"},
           {"model.species.I_m={infected: true, diffusion: D*(1 + S_m)}",
            "model.species.E_m={infected: true, diffusion: D, taxis: {I_h + h: 0.3*S_h}}", "boundary=open"},
           {"boundary={left: {flux: 0.02*epsilon - 0.3*xi_m*I_m^2}, top: {I_m: {value: 0.1*h}}}"}}) {
    changes.emplace_back("solver.rtol=1e-6");
    const MovedPlan moved(loaded_from(windy_village, changes));
    EXPECT_THAT(moved.slope(), is_within(1e-4, moved.difference())) << changes[0];
  }
}

TEST(Adjoint, FollowsTheTimeAtWhichAConditionFires) {
  const MovedPlan moved(
      loaded_from(windy_village, {"solver.rtol=1e-6", "events=[{when: mean(E_h) > 0.00002*(1 + epsilon + "
                                                      "t/30), set: {b: 0.3 - t/100, S_m: S_m*(1 - 1/t)}}]"}));
  EXPECT_THAT(moved.slope(), is_within(1e-4, moved.difference()));
  EXPECT_LT(moved.objective(0), 0.999 * MovedPlan(loaded_from(windy_village, {"events=[]"})).objective(0));
}

/// Against the least number that a search through all placings finds.
TEST(Snapshots, RepeatTheFewestMoves) {
  constexpr std::size_t most_moves = 120;
  std::vector<std::vector<std::size_t>> least(6, std::vector<std::size_t>(most_moves + 1));
  std::vector<std::vector<std::size_t>> ours = least;
  for (std::size_t spare = 0; spare < least.size(); ++spare) {
    for (std::size_t moves = 2; moves <= most_moves; ++moves) {
      ours[spare][moves] = least[spare][moves] = moves * (moves - 1) / 2;
      if (spare == 0) continue;
      for (std::size_t first = 1; first < moves; ++first)
        least[spare][moves] =
            std::min(least[spare][moves], first + least[spare - 1][moves - first] + least[spare][first]);
      const std::size_t first = moves_to_next_snapshot(moves, spare);
      ASSERT_LT(first, moves);
      ours[spare][moves] = first + ours[spare - 1][moves - first] + ours[spare][first];
    }
  }
  EXPECT_EQ(ours, least);
}

} // namespace
} // namespace epifront
