// inputs/outbreak.yaml written out by hand, as someone would who wanted only this one case to be fast.
#pragma once

#include <array>
#include <chrono>
#include <cmath>
#include <cstdio>
#include <fstream>
#include <vector>
#if defined(__x86_64__)
#include <xmmintrin.h>
#endif

namespace outbreak {

enum Species : unsigned char { S_h, E_h, I_h, R_h, P, S_m, E_m, I_m, species_count };
constexpr int first_moving = S_m;
using Cell = std::array<double, species_count>;

constexpr double side = 64;
constexpr double end_time = 365;
constexpr double diffusion = 0.125;
constexpr double wind = 0.05;

constexpr double to_humans = (1 - 0.5 * 0.6) * 0.24 * 0.5;
constexpr double to_mosquitoes = (1 - 0.5 * 0.6) * 0.14 * 0.5;
constexpr double human_death = 4.643e-5;
constexpr double human_onset = 0.083;
constexpr double recovery = 0.00265;
constexpr double waning = 1.7e-5;
constexpr double malaria_death = 3.454e-4;
constexpr double mosquito_death = 0.1041;
constexpr double mosquito_onset = 0.091;
constexpr double recruitment = 0.343 * 40000 / 45157.52;
constexpr double plant_growth = 1.84;
constexpr double plant_removal = 0.05;

/// `biting` is the biting rate over the model's own.
[[gnu::always_inline]] inline Cell reactions(const Cell& u, double biting = 1) {
  const double human_cases = biting * to_humans * u[S_h] * u[I_m];
  const double mosquito_cases = biting * to_mosquitoes * u[I_h] * u[S_m];
  return {human_death * (1 - u[S_h]) + malaria_death * u[I_h] + waning * u[R_h] - human_cases,
          human_cases - (human_onset + human_death) * u[E_h],
          human_onset * u[E_h] - (malaria_death + human_death + recovery) * u[I_h],
          recovery * u[I_h] - (human_death + waning) * u[R_h],
          (plant_growth * (1 - u[P]) - plant_removal) * u[P],
          mosquito_death * (1 - u[S_m]) + recruitment * u[P] - mosquito_cases,
          mosquito_cases - (mosquito_onset + mosquito_death) * u[E_m],
          mosquito_onset * u[E_m] - mosquito_death * u[I_m]};
}

inline Cell initial_cell(int i, int j, int n) {
  const double plants = 1 - plant_removal / plant_growth;
  const double seed =
      0.01 * std::exp(-std::pow((i + 0.5) * side / n - 28, 2) - std::pow((j + 0.5) * side / n - 32, 2));
  return {1 - seed, 0, seed, 0, plants, 1 + recruitment * plants / mosquito_death, 0, 0};
}

/// Central differences: the weights on a cell's four neighbours, each taken against the cell's own value.
/// At an open edge the neighbour is the cell itself.
struct Stencil {
  explicit Stencil(int n)
      : vertical(diffusion * n * n / (side * side)), west(vertical + wind * n / (2 * side)),
        east(2 * vertical - west) {}
  double vertical;
  double west;
  double east;
};

/// Times `solve`, with denormals flushed as epifront has them, and prints the seconds.
template <class Solve>
void timed(const Solve& solve) {
#if defined(__x86_64__)
  _mm_setcsr(_mm_getcsr() | 0x8040);
#endif
  const auto start = std::chrono::steady_clock::now();
  solve();
  std::printf("solve %g\n", std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count());
}

inline void save(const char* path, const std::vector<double>& infectious) {
  std::ofstream(path, std::ios::binary)
      .write(reinterpret_cast<const char*>(infectious.data()),
             static_cast<std::streamsize>(infectious.size() * sizeof(double)));
}

} // namespace outbreak
