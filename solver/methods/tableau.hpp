// A stiffly accurate, L-stable Rosenbrock-W method of order 3, with an embedded one of order 2. It keeps its
// order whatever matrix W stands for the Jacobian. docs/methods.md says how it was chosen. In the form used,
//
//   (I/(gamma h) - W) k_i = f(t + time_i h, u + sum a_ij k_j) + sum c_ij k_j / h + slope_i h df/dt
//   u_new = u + sum weight_i k_i,   error = sum error_i k_i
#pragma once

#include <array>

namespace epifront {

struct Tableau {
  static constexpr int stages = 4;
  static constexpr int last_stage = stages - 1;
  static constexpr int order = 3;
  static constexpr double gamma = 0.25;
  using Row = std::array<double, stages>;

  std::array<Row, stages> a{};
  std::array<Row, stages> c{};
  Row time{};
  Row slope{};
  Row weight{};
  Row error{};
};

/// From the usual coefficients, by the change of variables in Hairer & Wanner, section IV.7.
constexpr Tableau tableau = [] {
  using Row = Tableau::Row;
  constexpr double g = Tableau::gamma;
  constexpr std::array<Row, 4> alpha{{{}, {1.0 / 2}, {1.0 / 3, 0}, {-1, 0, 2}}};
  constexpr std::array<Row, 4> gammas{{{g}, {3.0 / 8, g}, {-7.0 / 36, -1.0 / 18, g}, {1, 0, -5.0 / 4, g}}};
  constexpr Row b{0, 0, 3.0 / 4, 1.0 / 4};
  constexpr Row b_minus_embedded{-5.0 / 64, 2.0 / 64, 6.0 / 64, -3.0 / 64};

  std::array<Row, 4> inverse{};
  Tableau result;
  for (int i = 0; i < 4; ++i) {
    inverse[i][i] = 1 / g;
    for (int j = 0; j <= i; ++j) {
      for (int k = j; k < i; ++k) {
        inverse[i][j] -= gammas[i][k] * inverse[k][j] / g;
        result.a[i][j] += alpha[i][k] * inverse[k][j];
      }
      result.c[i][j] = j < i ? -inverse[i][j] : 0;
      result.time[i] += alpha[i][j];
      result.slope[i] += gammas[i][j];
      result.weight[j] += b[i] * inverse[i][j];
      result.error[j] += b_minus_embedded[i] * inverse[i][j];
    }
  }
  return result;
}();

} // namespace epifront
