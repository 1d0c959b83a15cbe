#include "solver/methods/tableau.hpp"
#include "tests/support/cases.hpp"

#include <complex>
#include <fmt/format.h>
#include <numbers>

namespace epifront {
namespace {

using std::numbers::pi;

struct BoundaryKind {
  std::string name;
  std::string along_x;
  std::string along_y;
  double phase;
  double wind;
};

class SpaceOrder : public testing::TestWithParam<BoundaryKind> {};

TEST_P(SpaceOrder, IsTwoWithVariableDiffusionAndDrift) {
  const BoundaryKind& kind = GetParam();
  for (const bool is_2d : {false, true}) {
    std::vector<double> errors;
    for (const int n : {32, 64}) {
      Overrides overrides{
          fmt::format("phase={}", kind.phase), fmt::format("wind={}", kind.wind),
          fmt::format("boundary={{{}, {}}}", kind.along_x, is_2d ? kind.along_y : "default: no-flux"),
          fmt::format("mesh.cells=[{}, {}]", n, n * 3 / 4)};
      if (!is_2d)
        overrides.insert(overrides.end(), {"mesh.y=null", fmt::format("mesh.cells={}", n), "Y=0", "b=0"});
      errors.push_back(simulate(source_path("tests/data/manufactured.yaml"), overrides)
                           .error("u", [&](double x, double y) {
                             return 2 + std::exp(-0.25) * std::cos(2 * pi * x + kind.phase) *
                                            std::cos((is_2d ? 2 * pi * y : 0) + kind.phase);
                           }));
    }
    EXPECT_NEAR(std::log2(errors[0] / errors[1]), 2, 0.1) << (is_2d ? "2-D" : "1-D");
  }
}

INSTANTIATE_TEST_SUITE_P(
    Boundaries, SpaceOrder,
    testing::Values(BoundaryKind{"no_flux", "left: no-flux", "top: no-flux", 0, 0},
                    BoundaryKind{"open", "left: open, right: open", "bottom: open, top: open", 0, 0.4},
                    BoundaryKind{"periodic", "left: periodic, right: periodic",
                                 "bottom: periodic, top: periodic", 0.7, 0.4},
                    BoundaryKind{"value", "left: {u: {value: U}}, right: {value: U}",
                                 "bottom: {value: U}, top: {default: {value: U}}", 0.7, 0.4},
                    BoundaryKind{"flux", "left: {u: {flux: flux_x}}, right: {u: {flux: -flux_x}}",
                                 "bottom: {flux: flux_y}, top: {flux: -flux_y}", 0.7, 0.4}),
    [](const auto& info) { return info.param.name; });

TEST(SpaceOrder, IsAtLeastTwoForPureDrift) {
  for (const char* wind : {"1", "-1"}) {
    std::vector<double> errors;
    for (const int n : {100, 200}) {
      const Result result = simulate(fmt::format(
          "model: {{species: {{u: {{initial: 2 + sin(2*pi*x), advection: {}}}}}, equations: {{u: 0}}}}\n"
          "mesh: {{x: [0, 1], cells: {}}}\nboundary: periodic\ntime: {{end: 1}}\nsolver: {{rtol: 1e-8}}",
          wind, n));
      double sum = 0; // The limiter flattens extrema, so the order is that of the mean error.
      for (int i = 0; i < n; ++i)
        sum += std::abs(result.fields.at("u")[i] - 2 - std::sin(2 * pi * result.x[i])) / n;
      errors.push_back(sum);
    }
    EXPECT_GT(std::log2(errors[0] / errors[1]), 2);
  }
}

// The source uses the grid's own eigenvalue, so U solves the equations exactly in space.
constexpr const char* exact_in_space = R"(
model:
  species: {u: {initial: U, diffusion: D}}
  definitions:
    D: 0.02*(1 + 0.5*sin(3*t))
    wave: cos(2*pi*x)*cos(2*pi*y)
    U: 2 + cos(2*t)*wave
    eigenvalue: -2*(2*12*sin(pi/12))^2
  equations: {u: -2*sin(2*t)*wave - D*eigenvalue*(U - 2) + U^2 - u^2}
mesh: {x: [0, 1], y: [0, 1], cells: [12, 12]}
boundary: periodic
time: {end: 1}
output: {every: 1}
)";

TEST(TimeOrder, IsThreeWithForcingAndVaryingDiffusion) {
  for (const std::string method : {"factored", "arkimex"}) {
    std::vector<double> errors;
    for (const char* dt : {"1/160", "1/320"})
      errors.push_back(simulate(exact_in_space, {"solver.method=" + method, std::string("solver.dt=") + dt})
                           .error("u", [](double x, double y) {
                             return 2 + std::cos(2.0) * std::cos(2 * pi * x) * std::cos(2 * pi * y);
                           }));
    EXPECT_NEAR(std::log2(errors[0] / errors[1]), 3, 0.15) << method;
  }
}

/// What one step does to u' = (z_0 + z_1 + z_2) u when the matrix is the product of the three factors.
std::complex<double> amplification(const std::array<std::complex<double>, 3>& z) {
  std::complex<double> matrix = 1 / Tableau::gamma;
  for (const auto part : z)
    matrix *= 1.0 - Tableau::gamma * part;
  std::array<std::complex<double>, Tableau::stages> k{};
  std::complex<double> result = 1;
  for (int i = 0; i < Tableau::stages; ++i) {
    const std::complex<double> sum = z[0] + z[1] + z[2];
    k[i] = sum / matrix;
    for (int j = 0; j < i; ++j)
      k[i] += (sum * tableau.a[i][j] + tableau.c[i][j]) * k[j] / matrix;
    result += tableau.weight[i] * k[i];
  }
  return result;
}

TEST(Tableau, IsStableAloneAndFactored) {
  EXPECT_LT(std::abs(amplification({-1e9, 0, 0})), 1e-7);
  std::vector<double> sizes{0};
  for (int k = -8; k < 28; ++k)
    sizes.push_back(std::pow(1.5, k));
  const std::complex<double> tilt = std::polar(1.0, pi / 6);
  for (const double a : sizes) {
    EXPECT_LE(std::abs(amplification({std::complex(0.0, a), 0, 0})), 1 + 1e-12) << a;
    for (const double b : sizes) {
      for (const auto other : {tilt, std::conj(tilt)})
        ASSERT_LE(std::abs(amplification({0, -a * tilt, -b * other})), 1 + 1e-12) << a << " " << b;
      for (const double c : sizes)
        ASSERT_LE(std::abs(amplification({-a, -b, -c})), 1 + 1e-12) << a << " " << b << " " << c;
    }
  }
}

} // namespace
} // namespace epifront
