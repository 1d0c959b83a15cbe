// chebyshev CELLS STEP FILE: the outbreak by the explicit Runge-Kutta-Chebyshev method of second order
// (Sommeijer, Shampine & Verwer 1997), with a fixed step. Each stage is one vectorised pass over memory.
#include "benchmarks/outbreak.hpp"

#include <algorithm>
#include <string>

namespace {

using namespace outbreak;

/// Row after row, with the species of a row together. The padding keeps them out of each other's cache sets.
class State {
public:
  explicit State(int n) : pitch_(n + 8), values_(static_cast<std::size_t>(n) * species_count * pitch_) {}
  double* row(int j) { return values_.data() + j * species_count * pitch_; }
  [[nodiscard]] std::ptrdiff_t pitch() const { return pitch_; }

private:
  std::ptrdiff_t pitch_;
  std::vector<double> values_;
};

/// older = previous * u_(s-1) + before * older + start * u_0 + rate * f(u_(s-1)) + first_rate * f(u_0)
struct Stage {
  double previous;
  double before;
  double start;
  double rate;
  double first_rate;
};

std::vector<Stage> stages_for(double step, double spectral_radius) {
  const int count = 1 + static_cast<int>(std::sqrt(1 + 1.54 * step * spectral_radius));
  const double shift = 1 + 2.0 / (13 * count * count);
  // The Chebyshev polynomials at `shift`, with their first two derivatives.
  std::vector<std::array<double, 3>> t{{1, 0, 0}, {shift, 1, 0}};
  for (int s = 2; s <= count; ++s)
    t.push_back({2 * shift * t[s - 1][0] - t[s - 2][0],
                 2 * t[s - 1][0] + 2 * shift * t[s - 1][1] - t[s - 2][1],
                 4 * t[s - 1][1] + 2 * shift * t[s - 1][2] - t[s - 2][2]});
  const auto weight = [&](int s) { return t[std::max(s, 2)][2] / std::pow(t[std::max(s, 2)][1], 2); };
  const double scale = step * t[count][1] / t[count][2];
  std::vector<Stage> stages{{1, 0, 0, weight(1) * scale, 0}};
  for (int s = 2; s <= count; ++s) {
    const double previous = 2 * shift * weight(s) / weight(s - 1);
    const double before = -weight(s) / weight(s - 2);
    const double rate = 2 * scale * weight(s) / weight(s - 1);
    stages.push_back(
        {previous, before, 1 - previous - before, rate, -(1 - weight(s - 1) * t[s - 1][0]) * rate});
  }
  return stages;
}

/// The first stage also keeps f(u_0). `result` may be `older`.
template <bool IsFirst>
void take_stage(int n, const Stage stage, State& previous, State& older, State& start, State& first_rates,
                State& result) {
  const Stencil stencil(n);
  const std::ptrdiff_t pitch = previous.pitch();
  for (int j = 0; j < n; ++j) {
    const double* here = previous.row(j);
    const double* south = previous.row(std::max(j - 1, 0));
    const double* north = previous.row(std::min(j + 1, n - 1));
    const double* before = older.row(j);
    const double* initial = start.row(j);
    double* first = first_rates.row(j);
    double* next = result.row(j);
    const auto update = [=](int i, int west, int east) __attribute__((always_inline)) {
      Cell u;
#pragma GCC unroll 8
      for (int s = 0; s < species_count; ++s)
        u[s] = here[s * pitch + i];
      const Cell rates = reactions(u);
#pragma GCC unroll 8
      for (int s = 0; s < species_count; ++s) {
        const std::ptrdiff_t at = s * pitch + i;
        const double rate = s < first_moving ? rates[s]
                                             : rates[s] + stencil.west * here[s * pitch + west] +
                                                   stencil.east * here[s * pitch + east] +
                                                   stencil.vertical * (south[at] + north[at] - 4 * u[s]);
        if constexpr (IsFirst) {
          first[at] = rate;
          next[at] = u[s] + stage.rate * rate;
        } else {
          next[at] = stage.previous * u[s] + stage.before * before[at] + stage.start * initial[at] +
                     stage.rate * rate + stage.first_rate * first[at];
        }
      }
    };
    update(0, 0, 1);
#ifndef __clang__
#pragma GCC ivdep
#endif
    for (int i = 1; i < n - 1; ++i)
      update(i, i - 1, i + 1);
    update(n - 1, n - 2, n - 1);
  }
}

} // namespace

int main(int argc, char** argv) {
  if (argc != 4) return std::fputs("usage: chebyshev CELLS STEP FILE\n", stderr), 2;
  const int n = std::stoi(argv[1]);
  const auto steps = static_cast<int>(std::ceil(end_time / std::stod(argv[2])));
  const std::vector<Stage> stages = stages_for(end_time / steps, 8 * Stencil(n).vertical + plant_growth);
  State start(n);
  State first_rates(n);
  State previous(n);
  State older(n);
  for (int j = 0; j < n; ++j) {
    for (int i = 0; i < n; ++i) {
      const Cell cell = initial_cell(i, j, n);
      for (int s = 0; s < species_count; ++s)
        start.row(j)[s * start.pitch() + i] = cell[s];
    }
  }
  timed([&] {
    for (int step = 0; step < steps; ++step) {
      take_stage<true>(n, stages[0], start, start, start, first_rates, previous);
      for (std::size_t s = 1; s < stages.size(); ++s) {
        take_stage<false>(n, stages[s], previous, s == 1 ? start : older, start, first_rates, older);
        std::swap(previous, older);
      }
      std::swap(start, previous);
    }
  });
  std::vector<double> infectious;
  for (int j = 0; j < n; ++j)
    infectious.insert(infectious.end(), start.row(j) + I_h * start.pitch(),
                      start.row(j) + I_h * start.pitch() + n);
  save(argv[3], infectious);
}
