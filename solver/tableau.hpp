// ROS34PW2 (Rang & Angermann 2005): a stiffly accurate Rosenbrock-W method of order 3, with an embedded
// one of order 2. It keeps its order whatever matrix W stands for the Jacobian. In the form used here,
//
//   (I/(gamma h) - W) k_i = f(t + time_i h, u + sum a_ij k_j) + sum c_ij k_j / h + slope_i h df/dt
//   u_new = u + sum weight_i k_i,   error = sum error_i k_i
#pragma once

#include <array>

namespace epifront {

struct Tableau {
  static constexpr int stages = 4;
  static constexpr int order = 3;
  static constexpr double gamma = 0.435866521508459;
  using Row = std::array<double, stages>;

  std::array<Row, stages> a{};
  std::array<Row, stages> c{};
  Row time{};
  Row slope{};
  Row weight{};
  Row error{};
};

/// From the published coefficients, by the change of variables in Hairer & Wanner, section IV.7.
constexpr Tableau tableau = [] {
  using Row = Tableau::Row;
  constexpr double g = Tableau::gamma;
  constexpr std::array<Row, 4> alpha{
      {{}, {0.87173304301691801}, {0.84457060015369423, -0.11299064236484185}, {0, 0, 1}}};
  constexpr std::array<Row, 4> gammas{{{g},
                                       {-0.87173304301691801, g},
                                       {-0.90338057013044082, 0.054180672388095326, g},
                                       {0.24212380706095346, -1.2232505839045147, 0.54526025533510214, g}}};
  constexpr Row b{0.24212380706095346, -1.2232505839045147, 1.545260255335102, g};
  constexpr Row embedded{0.37810903145819369, -0.096042292212423178, 0.5, 0.2179332607542295};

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
      result.error[j] += (b[i] - embedded[i]) * inverse[i][j];
    }
  }
  return result;
}();

} // namespace epifront
