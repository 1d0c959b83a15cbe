// The SIMD loops against plain formulas. They need neither MPI nor PETSc, so they also run under an emulator.
#include "meshes/planes.hpp"
#include "solver/kernels/kernels.hpp"
#include "tests/support/checks.hpp"

#include <array>

namespace epifront {
namespace {

constexpr int kernel_cells = 21; // No whole number of registers.
constexpr int kernel_rows = 8;

/// Between 0.5 and 1.5, ghosts too, with no two alike.
Planes uneven_planes(std::size_t count) {
  Planes planes(count, kernel_cells, kernel_rows, 1);
  for (std::size_t k = 0; k < count; ++k)
    for (int j = -1; j <= kernel_rows; ++j)
      for (int i = -1; i <= kernel_cells; ++i)
        planes.row(k, j)[i] = 1 + 0.5 * std::sin(1.7 * i + 0.9 * j + 2.3 * static_cast<double>(k));
  return planes;
}

TEST(Kernels, AddTheFluxesThroughFourFaces) {
  const Planes data = uneven_planes(7);
  const auto weight = [&](std::size_t k) { return data.row(k, 0); };
  Planes rates(1, kernel_cells, 1);
  const double* u = data.row(6, 1);
  kernels().transport({weight(0), weight(1), weight(2), weight(3), weight(4), weight(5)}, u,
                      data.row_stride(), rates.row(0, 0), kernel_cells);
  for (int i = 0; i < kernel_cells; ++i) {
    const double along_x =
        weight(0)[i] * u[i - 1] - (weight(1)[i] + weight(0)[i + 1]) * u[i] + weight(1)[i + 1] * u[i + 1];
    const double along_y = weight(2)[i] * data.row(6, 0)[i] - (weight(3)[i] + weight(4)[i]) * u[i] +
                           weight(5)[i] * data.row(6, 2)[i];
    EXPECT_NEAR(rates.row(0, 0)[i], along_x + along_y, 1e-14) << i;
  }
}

/// Of the matrix with 3 on its diagonal and -1 beside it.
std::vector<double> line_factors(int length) {
  std::vector<double> factors;
  double inverse = 0;
  for (int i = 0; i < length; ++i) {
    inverse = 1 / (3 - inverse);
    factors.insert(factors.end(), 3, inverse);
  }
  return factors;
}

TEST(Kernels, SolveLinesAlongX) {
  const Planes right_side = uneven_planes(1);
  Planes x = uneven_planes(1);
  const std::vector<double> factors = line_factors(kernel_cells);
  const FactorView view{factors.data(), 1, false};
  std::array<std::array<double, kernel_rows>, 3> ends{};
  kernels().eliminate_x(x.row(0, 0), x.row_stride(), kernel_cells, view, ends[0].data(), ends[1].data());
  kernels().substitute_x(x.row(0, 0), x.row_stride(), kernel_cells, view, ends[2].data(), ends[2].data());
  for (int j = 0; j < kernels().lanes; ++j) {
    const auto at = [&](int i) { return i < 0 || i == kernel_cells ? 0 : x.row(0, j)[i]; };
    for (int i = 0; i < kernel_cells; ++i)
      EXPECT_NEAR(3 * at(i) - at(i - 1) - at(i + 1), right_side.row(0, j)[i], 1e-14) << i << ", " << j;
  }
}

TEST(Kernels, SolveLinesAlongY) {
  const Planes right_side = uneven_planes(1);
  Planes x = uneven_planes(1);
  const Planes zeros(1, kernel_cells, 1);
  const std::vector<double> factors = line_factors(kernel_rows);
  const auto view = [&](int j) { return FactorView{factors.data() + 3 * j, 1, false}; };
  const auto row = [&](int j) -> const double* {
    return j < 0 || j == kernel_rows ? zeros.row(0, 0) : x.row(0, j);
  };
  for (int j = 0; j < kernel_rows; ++j)
    kernels().eliminate_y(x.row(0, j), row(j - 1), kernel_cells, view(j), nullptr);
  for (int j = kernel_rows - 1; j >= 0; --j)
    kernels().substitute_y(x.row(0, j), row(j + 1), kernel_cells, view(j), nullptr);
  for (int j = 0; j < kernel_rows; ++j)
    for (int i = 0; i < kernel_cells; ++i)
      EXPECT_NEAR(3 * row(j)[i] - row(j - 1)[i] - row(j + 1)[i], right_side.row(0, j)[i], 1e-14)
          << i << ", " << j;
}

TEST(Kernels, FinishAStepAndSumUpItsCellsAlone) {
  Planes data = uneven_planes(6);
  const std::array<const double*, 4> terms{data.row(1, 0), data.row(2, 0), data.row(3, 0), data.row(4, 0)};
  constexpr std::array weights{0.5, -2.0, 0.25, 0.125};
  constexpr std::array error_weights{0.01, 0.0, -0.02, 0.03};
  data.row(1, 0)[kernel_cells] = 1e9; // Past the row's end.
  RowSummary found;
  kernels().finish({data.row(0, 0), terms.data(), weights.data(), 4}, error_weights.data(), 0.1, 0.2,
                   data.row(5, 0), kernel_cells, found);
  RowSummary expected;
  for (int i = 0; i < kernel_cells; ++i) {
    double change = 0;
    double error = 0;
    for (std::size_t k = 0; k < terms.size(); ++k) {
      change += weights[k] * terms[k][i];
      error += error_weights[k] * terms[k][i];
    }
    const double value = data.row(0, 0)[i] + change;
    EXPECT_NEAR(data.row(5, 0)[i], value, 1e-14);
    expected.error = std::max(expected.error,
                              std::abs(error) / (0.1 + 0.2 * std::max(data.row(0, 0)[i], std::abs(value))));
    expected.lowest = std::min(expected.lowest, value);
    expected.highest_change = std::max(expected.highest_change, change);
    expected.lowest_error = std::min(expected.lowest_error, error);
  }
  EXPECT_LT(
      largest_difference({found.error, found.lowest, found.highest_change, found.lowest_error},
                         {expected.error, expected.lowest, expected.highest_change, expected.lowest_error}),
      1e-14);
}

} // namespace
} // namespace epifront
