// Diffusion, drift, taxis and fluxes at the sides that depend on the species.
#include "tests/support/cases.hpp"

#include <fmt/format.h>
#include <numbers>
#include <numeric>

namespace epifront {
namespace {

const std::array<std::string, 3> all_methods{"factored", "bdf", "arkimex"};

struct Terms {
  std::string name;
  Overrides parameters;
  std::string sides = "periodic"; ///< Or value, or robin.

  [[nodiscard]] Result run(int cells, bool is_2d, Overrides overrides) const {
    const auto side = [&](const std::string& flux, const std::string& flux_of_v) {
      return sides == "periodic" ? sides
             : sides == "value"
                 ? "{u: {value: U}, v: {value: V}}"
                 : fmt::format("{{u: {{flux: {} + robin}}, v: {{flux: {}}}}}", flux, flux_of_v);
    };
    const std::string along_y =
        fmt::format(", bottom: {}, top: {}", side("flux_y", "-d*V_y"), side("-flux_y", "d*V_y"));
    overrides.insert(overrides.end(), parameters.begin(), parameters.end());
    overrides.push_back(fmt::format("boundary={{left: {}, right: {}{}}}", side("flux_x", "-d*V_x"),
                                    side("-flux_x", "d*V_x"), is_2d ? along_y : ""));
    overrides.push_back(is_2d ? fmt::format("mesh.cells=[{}, {}]", cells, cells * 3 / 4)
                              : fmt::format("mesh.cells={}", cells));
    if (!is_2d) overrides.insert(overrides.end(), {"mesh.y=null", "Y=0", "model.definitions.q=0"});
    return simulate(source_path("tests/data/manufactured_movement.yaml"), overrides);
  }
};

class NewTerms : public testing::TestWithParam<Terms> {};

TEST_P(NewTerms, AreOfSecondOrderInSpace) {
  for (const bool is_2d : {false, true}) {
    const auto error_on = [&](int cells) {
      return GetParam().run(cells, is_2d, {}).error("error", [](double, double) { return 0; });
    };
    const int cells = is_2d ? 48 : 128;
    EXPECT_NEAR(std::log2(error_on(cells) / error_on(2 * cells)), 2, 0.15) << (is_2d ? "2-D" : "1-D");
  }
}

// On one mesh, the error in space drops out of the differences between runs.
TEST_P(NewTerms, KeepEachMethodsOrderInTime) {
  std::vector<std::vector<double>> finest;
  for (const std::string& method : all_methods) {
    std::vector<std::vector<double>> ends;
    for (const int steps : {320, 640, 1280})
      ends.push_back(
          GetParam()
              .run(12, true,
                   {"solver.method=" + method, "solver.rtol=1e-12", fmt::format("solver.dt=1/{}", steps)})
              .fields.at("u"));
    EXPECT_NEAR(std::log2(largest_difference(ends[0], ends[1]) / largest_difference(ends[1], ends[2])),
                method == "bdf" ? 2 : 3, 0.2)
        << method;
    finest.push_back(ends.back());
    EXPECT_LT(largest_difference(finest.front(), finest.back()), 1e-5) << method;
  }
}

const Overrides every_term{"a=0.5", "k=0.05", "chi=0.02", "n=0.2"};

INSTANTIATE_TEST_SUITE_P(Manufactured, NewTerms,
                         testing::Values(Terms{"diffusion", {"a=0.5"}}, Terms{"drift", {"k=0.05"}},
                                         Terms{"taxis", {"chi=0.02"}}, Terms{"mean", {"n=0.2"}},
                                         Terms{"robin", {}, "robin"},
                                         Terms{"all_with_values", every_term, "value"},
                                         Terms{"all_with_robin", every_term, "robin"}),
                         [](const auto& info) { return info.param.name; });

constexpr const char* porous_fisher = R"(
model: {species: {u: {diffusion: u, infected: true}}, equations: {u: u*(1 - u)}}
mesh: {x: [0, 30], cells: 300}
initial: {u: 'max(0, 1 - exp((x - 5)/sqrt(2)))'}
time: {end: 30}
front: {species: u, level: 0.5}
)";

// The wave is u = 1 - exp(z/sqrt 2) behind its edge, so the mass grows at exactly its speed.
TEST(DegenerateDiffusion, GivesTheSharpFrontAtSecondOrder) {
  constexpr double speed = 1 / std::numbers::sqrt2;
  std::vector<double> errors;
  for (const int cells : {300, 600}) {
    const Result result = simulate(porous_fisher, {fmt::format("mesh.cells={}", cells), "output.every=15"});
    const std::vector<double>& mean = result.means.at("u");
    errors.push_back(std::abs(30 * (mean.at(2) - mean.at(1)) / 15 / speed - 1));
    EXPECT_EQ(result.front("+x").kind, "sharp");
    EXPECT_THAT(result.front("+x").speed, is_within(0.002, speed));
    EXPECT_TRUE(std::isnan(result.front("+x").v_min));
    EXPECT_GE(std::ranges::min(result.fields.at("u")), 0);
    EXPECT_LT(result.fields.at("u").back(), 1e-100);
  }
  EXPECT_LT(errors[1], 0.002);
  EXPECT_NEAR(std::log2(errors[0] / errors[1]), 2, 0.15);
  EXPECT_EQ(simulate(porous_fisher, {"mesh.cells=25"}).front("+x").status, "under-resolved");
  for (const std::string method : {"bdf", "arkimex"})
    EXPECT_THAT(simulate(porous_fisher, {"solver.method=" + method, "time.end=15"}).front("+x").speed,
                is_within(0.002, speed))
        << method;
}

TEST(DegenerateDiffusion, SpreadsAsBarenblattsSolutionIn2D) {
  const Result result = simulate(R"(
model: {species: {u: {diffusion: 2*u}}, equations: {u: 0}}
mesh: {x: [-4, 4], y: [-4, 4], cells: [128, 128]}
initial: {u: 'max(0, 0.25 - (x^2 + y^2)/16)'}
time: {start: 1, end: 9}
)");
  const auto exact = [](double x, double y) { return std::max(0.0, 0.25 - (x * x + y * y) / 16 / 3) / 3; };
  EXPECT_LT(result.error("u", exact), 0.02 * exact(0, 0)); // The corner at its edge is rounded over a cell.
  EXPECT_THAT(std::ranges::max(result.fields.at("u")), is_within(0.002, exact(0, 0)));
}

TEST(Taxis, SettlesToTheExponentialOfItsSignalAtSecondOrder) {
  for (const std::string& method : all_methods) {
    std::vector<double> errors;
    for (const int cells : {100, 200}) {
      const Result result = simulate(
          "model: {species: {u: {initial: 1, diffusion: 0.5, taxis: {sin(pi*x): 1}}}, equations: {u: 0}}\n"
          "time: {end: 100}\noutput: {derived: {ratio: u/exp(2*sin(pi*x))}}",
          {fmt::format("mesh={{x: [0, 2], cells: {}}}", cells), "solver.method=" + method,
           "solver.rtol=1e-8"});
      const double multiple = 1 / std::cyl_bessel_i(0, 2); // It keeps the mean of 1.
      errors.push_back(result.error("ratio", [&](double, double) { return multiple; }) / multiple);
    }
    EXPECT_LT(errors[1], 0.002) << method;
    EXPECT_NEAR(std::log2(errors[0] / errors[1]), 2, 0.1) << method;
  }
}

// The signal is far steeper than the diffusion can smooth, and the hole lies in the way.
TEST(Taxis, KeepsTheMassAndTheSignWithAMask) {
  for (const std::string& method : all_methods) {
    const Result result = simulate(R"(
model:
  species:
    u: {initial: x < 0.3, diffusion: 0.002*(1 + u), taxis: {H: 0.5/(1 + u), x*y: 0.2}}
    H: {initial: 'exp(-8*((x - 0.8)^2 + (y - 0.5)^2))', diffusion: 0.01}
  equations: {u: 0, H: -0.1*H}
mesh: {x: [0, 1], y: [0, 1], cells: [24, 20], mask: (x - 0.5)^2 + (y - 0.5)^2 > 0.02}
time: {end: 1}
)",
                                   {"solver.method=" + method});
    const std::vector<double>& mean = result.means.at("u");
    EXPECT_LT(largest_difference(mean, std::vector(mean.size(), mean[0])), 1e-12 * mean[0]) << method;
    EXPECT_GT(std::ranges::max(result.fields.at("u")), 2) << method;
    EXPECT_GT(std::ranges::min(result.fields.at("u")), -1e-3) << method;
  }
}

// u = cos(k x) exp(-D k^2 t) has D u_x = -trap u at x = 1, where D k tan k = trap.
TEST(RobinSide, DrainsAtTheRateOfItsFirstMode) {
  for (const std::string& method : all_methods) {
    const Result result = simulate(R"(
model: {species: {u: {initial: cos(1.2*x), diffusion: 0.3}}, equations: {u: 0}}
mesh: {x: [0, 1], cells: 100}
boundary: {right: {flux: -0.3*1.2*tan(1.2)*u}}
time: {end: 2}
solver: {rtol: 1e-8}
)",
                                   {"solver.method=" + method});
    EXPECT_LT(
        result.error("u", [](double x, double) { return std::cos(1.2 * x) * std::exp(-0.3 * 1.44 * 2); }),
        3e-5)
        << method;
  }
}

TEST(RobinSide, ThatIsVeryStrongHoldsTheValue) {
  const Result result = simulate(R"(
model: {species: {u: {diffusion: 1}}, equations: {u: 0}}
mesh: {x: [0, 1], cells: 20}
boundary: {left: {flux: 1e9*(1 - u)}, right: {flux: -1e9*u}}
time: {end: 20}
)");
  EXPECT_LT(result.error("u", [](double x, double) { return 1 - x; }), 1e-6);
}

// The value on the side stays near 1, so the flux is 1 to a millionth or two.
TEST(RobinSide, LetsASpeciesOntoLandWhereItsDiffusionVanishes) {
  for (const std::string diffusion : {"u", "u^2"}) {
    const Result result = simulate("model: {species: {u: {diffusion: " + diffusion +
                                   "}}, equations: {u: 0}}\nmesh: {x: [0, 1], cells: 100}\n"
                                   "boundary: {left: {flux: 1 - 1e-6*u}}\ntime: {end: 0.5}");
    EXPECT_THAT(result.final("u"), is_within(1e-5, 0.5)) << diffusion;
  }
}

// The matrix of diffusion at u = v = 1 is ((0.5 - own, -2), (2 pull, 2)).
TEST(CrossDiffusion, IsIllPosedOnlyWithANegativeEigenvalue) {
  constexpr const char* pair = R"(
model:
  species:
    u: {initial: 1 + 0.01*cos(pi*x), diffusion: 0.5, taxis: {u: own, v: 2}}
    v: {initial: 1, diffusion: 2, taxis: {u: -2*pull}}
  parameters: {own: 1, pull: 1}
  equations: {u: 0, v: 0}
mesh: {x: [0, 1], cells: 10}
time: {end: 3}
)";
  EXPECT_LT(simulate(pair).error("u", [](double, double) { return 1; }), 1e-4);
  EXPECT_THAT(error_of(
                  [&] {
                    simulate(pair, {"own=0", "pull=-1"});
                  },
                  exit_failed),
              HasSubstr("u and v and their taxis towards each other has a negative eigenvalue"));
}

TEST(Taxis, FromAStepIsNoBlowUp) {
  const Result result = simulate(R"(
model:
  species: {u: {initial: x < 5, diffusion: 1, taxis: {v: 3}}, v: {initial: x < 5, diffusion: 1}}
  equations: {u: 0, v: u - v}
mesh: {x: [0, 10], cells: 100}
time: {end: 2}
)");
  EXPECT_THAT(result.final("u"), is_within(1e-12, 0.5));
}

// Each cell grows by the same factor, which is that of the logistic equation for the mean.
TEST(Means, CoupleAllCellsInsideTheMask) {
  for (const std::string& method : all_methods) {
    for (const std::string crowding : {"mean(u)", "integral(u)/3", "mean(u*mean(u))/mean(u)"}) {
      const Result result =
          simulate(R"(
model: {species: {u: {initial: 0.1*x}}}
mesh: {x: [0, 4], y: [0, 1.5], cells: [8, 3], mask: x < 2}
time: {end: 3}
solver: {rtol: 1e-8}
)",
                   {"model.equations.u=u*(1 - " + crowding + ")", "solver.method=" + method});
      const double factor = 1 / (0.1 + 0.9 * std::exp(-3.0));
      EXPECT_LT(result.error("u", [&](double x, double) { return x < 2 ? 0.1 * x * factor : 0; }), 2e-5)
          << method << " " << crowding;
    }
  }
}

TEST(Noise, IsUniformAndDependsOnItsSeed) {
  const Result result = simulate(R"(
model:
  species: {u: {initial: 1 + noise(1)}, v: {initial: 1 + noise(2)}, same: {initial: 1 + noise(1)}}
  equations: {u: 0, v: 0, same: 0}
mesh: {x: [-3, 5], y: [0, 1], cells: [200, 200]}
time: {end: 1}
output: {derived: {square: (u - 1)^2, product: (u - 1)*(v - 1)}}
)");
  constexpr double four_standard_errors = 4 * 0.58 / 200;
  const std::vector<double>& u = result.fields.at("u");
  EXPECT_NEAR(result.final("u"), 1, four_standard_errors);
  EXPECT_NEAR(result.final("square"), 1.0 / 3, four_standard_errors);
  EXPECT_NEAR(result.final("product"), 0, four_standard_errors);
  for (const int neighbour : {1, 200})
    EXPECT_NEAR(std::inner_product(u.begin() + neighbour, u.end(), u.begin(), 0.0) /
                    static_cast<double>(u.size() - neighbour),
                1, 2 * four_standard_errors);
  EXPECT_EQ(u, result.fields.at("same"));
  EXPECT_THAT(u, testing::Each(testing::AllOf(testing::Ge(0), testing::Le(2))));
}

} // namespace
} // namespace epifront
