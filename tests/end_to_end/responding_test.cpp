// Movement and events that respond to the state: across ranks, through a resume, and where the model is
// ill-posed.
#include "tests/support/workspace.hpp"
#include "text/json.hpp"

namespace epifront {
namespace {

class Responding : public Workspace {
protected:
  Responding() {
    write("case.yaml", R"(
model:
  species:
    u: {initial: (1 + 0.5*noise(7))*(x < 0.6), diffusion: 0.01*u, advection: [0.05*H, 0], taxis: {H: chi}}
    H: {initial: 'exp(-8*((x - 0.8)^2 + (y - 0.4)^2))', diffusion: 0.01}
  parameters: {chi: 0.1}
  equations: {u: u*(2 - mean(u*H)), H: -0.1*H*u}
mesh: {x: [0, 1], y: [0, 1], cells: [21, 19], mask: (x - 0.5)^2 + (y - 0.5)^2 > 0.02}
boundary: {left: {u: {flux: -0.2*u*H}}, top: {u: {value: 0.5}}, bottom: open}
events:
  - {when: mean(u) > 1, where: x < 0.7, set: {u: u/2}}
  - {when: mean(u) > 0.9, once: true, set: {chi: 0.2}}
time: {end: 1.2}
solver: {dt: 0.01}
output: {every: 0.2}
)");
  }

  void expect_same(const std::string& folder, const std::string& other, double tolerance) const {
    EXPECT_LT(largest_difference(frames(folder).back().arrays.at("u"), frames(other).back().arrays.at("u")),
              tolerance)
        << other;
    const auto times = [&](const std::string& name) {
      std::vector<double> found;
      for (const Json summary = Json::parse(read(name + "/summary.json"));
           const Json& firing : summary.at("events"))
        found.insert(found.end(), {firing.at("t").get<double>(), firing.at("event").get<double>()});
      return found;
    };
    EXPECT_GE(times(folder).size(), 2 * 4U);
    EXPECT_LT(largest_difference(times(folder), times(other)), tolerance) << other;
  }
};

TEST_F(Responding, IsTheSameOnThreeRanksAndAfterAResume) {
  succeed("run case.yaml -o one");
  succeed("run case.yaml -o three", 3);
  expect_same("one", "three", 1e-9);
  succeed("run case.yaml -o resumed --set time.end=0.6 --set checkpoint.every=0.2");
  succeed("run case.yaml -o resumed --resume", 2);
  expect_same("one", "resumed", 1e-9);
  const std::string assembled = "run case.yaml --set solver.method=bdf --set solver.rtol=1e-11 -o ";
  succeed(assembled + "bdf_one");
  succeed(assembled + "bdf_three", 3);
  expect_same("bdf_one", "bdf_three", 1e-9);
}

// u = 0.2 exp(t) takes the diffusion through 0 at t = log 5.
TEST_F(Responding, FailsWithTheTimeAndPlaceOfANegativeDiffusion) {
  write("ill.yaml",
        "model: {species: {u: {initial: 0.2, diffusion: 1 - u}}, equations: {u: u}}\n"
        "mesh: {x: [0, 1], cells: 20}\ntime: {end: 3}\nsolver: {max_dt: 0.05}\noutput: {every: 0.5}\n");
  const Outcome outcome = epifront("run ill.yaml", 2);
  EXPECT_EQ(outcome.status, exit_failed);
  EXPECT_THAT(outcome.err,
              testing::ContainsRegex("ill-posed by t = 1\\.6[0-9]*: the diffusion of u is -.* at x = 0.025"));
  EXPECT_EQ(frames("ill.out").back().t, 1.5);
}

// Keller and Segel's model blows up in the plane with a mass over 8 pi, and not with less.
TEST_F(Responding, FailsWhereTaxisBlowsUp) {
  write("swarm.yaml", R"(
model:
  species: {u: {initial: mass*50/pi*exp(-50*(x^2 + y^2)), diffusion: 1, taxis: {c: 1}}, c: {diffusion: 1}}
  parameters: {mass: 60}
  equations: {u: 0, c: u - c}
mesh: {x: [-1, 1], y: [-1, 1], cells: [61, 61]}
time: {end: 0.1}
output: {every: 0.005}
)");
  const Outcome outcome = epifront("run swarm.yaml");
  EXPECT_EQ(outcome.status, exit_failed);
  EXPECT_THAT(outcome.err, testing::ContainsRegex("the taxis of u blows up at t = 0\\.0.* at x = 0, y = 0"));
  EXPECT_GE(frames("swarm.out").size(), 2U);
  succeed("run swarm.yaml --overwrite --set mass=20");
}

} // namespace
} // namespace epifront
