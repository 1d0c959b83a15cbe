// Compiled once for each instruction set; see models/simd_register.hpp.
#include "solver/kernels/kernels.hpp"

#include "models/simd_register.hpp"

#include <utility>

namespace epifront {
namespace {

using namespace simd;

Register& at(double* cells) {
  return *reinterpret_cast<Register*>(cells);
}

Register at(const double* cells) {
  return *reinterpret_cast<const Register*>(cells);
}

Register larger(Register a, Register b) {
  return a > b ? a : b;
}

Register smaller(Register a, Register b) {
  return a < b ? a : b;
}

/// The lowest and highest of some values, lane by lane.
struct LaneRange {
  Register low = broadcast(__builtin_inf());
  Register high = broadcast(-__builtin_inf());

  /// Takes the lanes in which `counts` is not 0. The others become NaN, which neither end takes.
  [[gnu::always_inline]] void take(Register values, Register counts) {
    using Bits = decltype(counts == 0);
    values = reinterpret_cast<Register>(reinterpret_cast<Bits>(values) | (counts == 0));
    low = smaller(values, low);
    high = larger(values, high);
  }

  void widen(double& lowest, double& highest) const {
    for (int k = 0; k < lanes; ++k) {
      lowest = low[k] < lowest ? low[k] : lowest;
      highest = high[k] > highest ? high[k] : highest;
    }
  }
};

/// Both cells beside a face compute its flux by this one formula, so mass is conserved to round-off.
Register flux(const double* lower, const double* upper, Register before, Register after) {
  return at(lower) * before - at(upper) * after;
}

void transport(const RowFaces& row_faces, const double* u, std::ptrdiff_t row_stride, double* rates,
               int cells) {
  const RowFaces faces = row_faces;
  for (int i = 0; i < cells; i += lanes) {
    const Register here = at(u + i);
    Register rate = flux(faces.lower_x + i, faces.upper_x + i, at(u + i - 1), here) -
                    flux(faces.lower_x + i + 1, faces.upper_x + i + 1, here, at(u + i + 1));
    if (faces.lower_below != nullptr)
      rate += flux(faces.lower_below + i, faces.upper_below + i, at(u + i - row_stride), here) -
              flux(faces.lower_above + i, faces.upper_above + i, here, at(u + i + row_stride));
    at(rates + i) = rate;
  }
}

/// The factors, with their layout known to the compiler.
template <bool Shared, bool Coupled>
struct Factors {
  static constexpr bool coupled = Coupled;
  const double* data;
  std::ptrdiff_t width;

  Register operator()(FactorView::Term term, std::ptrdiff_t position, int line = 0) const {
    const std::ptrdiff_t entry = position * (Coupled ? 5 : 3) + term;
    return Shared ? broadcast(data[entry]) : at(data + entry * width + line);
  }
};

template <class Sweep>
void with_factors(const FactorView& view, const Sweep& sweep) {
  if (view.width == 1)
    view.coupled ? sweep(Factors<true, true>{view.data, 1}) : sweep(Factors<true, false>{view.data, 1});
  else
    view.coupled ? sweep(Factors<false, true>{view.data, view.width})
                 : sweep(Factors<false, false>{view.data, view.width});
}

/// Of two registers, each run of `Run` lanes in `low` at an odd place changes with the one before it in
/// `high`.
template <int Run, int... Lane>
[[gnu::always_inline]] inline void swap_runs(Register& low, Register& high,
                                             std::integer_sequence<int, Lane...> /*all*/) {
  const Register evens =
      __builtin_shufflevector(low, high, ((Lane & Run) == 0 ? Lane : lanes + Lane - Run)...);
  high = __builtin_shufflevector(low, high, ((Lane & Run) == 0 ? Lane + Run : lanes + Lane)...);
  low = evens;
}

/// First the squares of 2 x 2 values, then those of 2 x 2 such squares, and so on.
template <int Run = 1>
[[gnu::always_inline]] inline void transpose(Register* block) {
#pragma GCC unroll 8
  for (int k = 0; k < lanes; ++k)
    if ((k & Run) == 0) swap_runs<Run>(block[k], block[k + Run], std::make_integer_sequence<int, lanes>());
  if constexpr (2 * Run < lanes) transpose<2 * Run>(block);
}

void eliminate_x(double* rows, std::ptrdiff_t row_stride, int cells, const FactorView& view, double* first,
                 double* last) {
  with_factors(view, [=](auto factors) {
    Register z{};
    Register first_value{};
    for (int i = 0; i < cells; i += lanes) {
      Register block[lanes];
#pragma GCC unroll 8
      for (int k = 0; k < lanes; ++k)
        block[k] = at(rows + k * row_stride + i);
      transpose(block);
#pragma GCC unroll 8
      for (int k = 0; k < lanes; ++k) {
        if (i + k >= cells) break;
        const Register scaled = block[k] * factors(FactorView::inverse, i + k);
        z = factors(FactorView::carry, i + k) * z + scaled;
        if constexpr (factors.coupled) first_value += factors(FactorView::reach, i + k) * z;
        at(rows + k * row_stride + i) = z;
      }
    }
    at(first) = first_value;
    at(last) = z;
  });
}

void substitute_x(double* rows, std::ptrdiff_t row_stride, int cells, const FactorView& view,
                  const double* before, const double* after) {
  with_factors(view, [=](auto factors) {
    const Register before_value = at(before);
    Register x = at(after);
    for (int i = (cells - 1) / lanes * lanes; i >= 0; i -= lanes) {
      Register block[lanes] = {};
#pragma GCC unroll 8
      for (int k = lanes - 1; k >= 0; --k) {
        if (i + k >= cells) continue;
        Register z = at(rows + k * row_stride + i);
        if constexpr (factors.coupled) z += factors(FactorView::spike, i + k) * before_value;
        block[k] = x = z + factors(FactorView::back, i + k) * x;
      }
      transpose(block);
#pragma GCC unroll 8
      for (int k = 0; k < lanes; ++k)
        at(rows + k * row_stride + i) = block[k];
    }
  });
}

void eliminate_y(double* row, const double* previous, int cells, const FactorView& view, double* first) {
  with_factors(view, [=](auto factors) {
    for (int i = 0; i < cells; i += lanes) {
      const Register z = at(row + i) * factors(FactorView::inverse, 0, i) +
                         factors(FactorView::carry, 0, i) * at(previous + i);
      at(row + i) = z;
      if constexpr (factors.coupled) at(first + i) += factors(FactorView::reach, 0, i) * z;
    }
  });
}

void substitute_y(double* row, const double* next, int cells, const FactorView& view, const double* before) {
  with_factors(view, [=](auto factors) {
    for (int i = 0; i < cells; i += lanes) {
      Register x = at(row + i) + factors(FactorView::back, 0, i) * at(next + i);
      if constexpr (factors.coupled) x += factors(FactorView::spike, 0, i) * at(before + i);
      at(row + i) = x;
    }
  });
}

void combine(const RowSum& row_sum, double* result, int cells) {
  const RowSum sum = row_sum;
  for (int i = 0; i < cells; i += lanes) {
    Register value = at(sum.start + i);
    for (int k = 0; k < sum.count; ++k)
      value += sum.weights[k] * at(sum.terms[k] + i);
    at(result + i) = value;
  }
}

void finish(const RowSum& sum, const double* error_weights, double atol, double rtol, double* result,
            int cells, RowSummary& summary) {
  constexpr int count = 4;
  const double* const start = sum.start;
  const double* terms[count];
  double weights[count];
  double errors[count];
  for (int k = 0; k < count; ++k) {
    terms[k] = sum.terms[k];
    weights[k] = sum.weights[k];
    errors[k] = error_weights[k];
  }
  Register lane{};
  for (int k = 0; k < lanes; ++k)
    lane[k] = k;
  Register worst{};
  Register total{};
  Register highest{};
  Register lowest{};
  LaneRange changes;
  LaneRange estimates;
  for (int i = 0; i < cells; i += lanes) {
    Register change{};
    Register estimate{};
    for (int k = 0; k < count; ++k) {
      change += weights[k] * at(terms[k] + i);
      estimate += errors[k] * at(terms[k] + i);
    }
    const Register old = at(start + i);
    Register value = old + change;
    Register error = magnitude(estimate) / (atol + rtol * larger(magnitude(old), magnitude(value)));
    if (i + lanes > cells) {
      value = lane < static_cast<double>(cells - i) ? value : Register{};
      error = lane < static_cast<double>(cells - i) ? error : Register{};
    }
    at(result + i) = value;
    worst = larger(worst, error);
    total += error;
    highest = larger(highest, value);
    lowest = smaller(lowest, value);
    changes.take(change, value);
    estimates.take(estimate, value);
  }
  const Register peak = larger(highest, -lowest);
  changes.widen(summary.lowest_change, summary.highest_change);
  estimates.widen(summary.lowest_error, summary.highest_error);
  for (int k = 0; k < lanes; ++k) {
    summary.error = worst[k] > summary.error ? worst[k] : summary.error;
    summary.error_sum += total[k];
    summary.peak = peak[k] > summary.peak ? peak[k] : summary.peak;
    summary.lowest = lowest[k] < summary.lowest ? lowest[k] : summary.lowest;
  }
}

void face_means(FaceSides values, double scale, double* __restrict result, int faces) {
  for (int i = 0; i < faces; ++i)
    result[i] = scale / 2 * (values.before[i] + values.after[i]);
}

void scale_harmonically(FaceSides values, double* __restrict result, int faces) {
  constexpr double against_zero = 1e-300;
  for (int i = 0; i < faces; ++i)
    result[i] *= 2 * values.before[i] * values.after[i] / (values.before[i] + values.after[i] + against_zero);
}

void add_climbs(FaceSides sensitivity, FaceSides signal, double scale, double* __restrict result, int faces) {
  for (int i = 0; i < faces; ++i)
    result[i] +=
        scale / 2 * (sensitivity.before[i] + sensitivity.after[i]) * (signal.after[i] - signal.before[i]);
}

bool weigh_faces(const double* spread, const double* drift, double* lower, double* upper, double* excess,
                 int faces) {
  const Register zero = broadcast(0);
  Register most = zero;
  // A NaN in the first operand of `larger` is lost, so it stands second.
  const auto weigh = [&](Register d, Register k, double* to_lower, double* to_upper, double* to_excess) {
    d = larger(zero, d);
    const Register over = larger(magnitude(k) - 2 * d, zero);
    at(to_lower) = larger(larger(k, zero), d + k / 2);
    at(to_upper) = larger(larger(-k, zero), d - k / 2);
    at(to_excess) = k < 0 ? -over : over;
    most = larger(most, over);
  };
  int i = 0;
  for (; i + lanes <= faces; i += lanes)
    weigh(at(spread + i), at(drift + i), lower + i, upper + i, excess + i);
  Register rest[5] = {};
  for (int k = 0; i + k < faces; ++k) {
    rest[0][k] = spread[i + k];
    rest[1][k] = drift[i + k];
  }
  const auto cells = [&](int k) { return reinterpret_cast<double*>(rest + k); };
  weigh(rest[0], rest[1], cells(2), cells(3), cells(4));
  bool has_excess = false;
  for (int k = 0; k < lanes; ++k) {
    has_excess = has_excess || most[k] > 0;
    if (i + k >= faces) continue;
    lower[i + k] = rest[2][k];
    upper[i + k] = rest[3][k];
    excess[i + k] = rest[4][k];
  }
  return has_excess;
}

} // namespace

const Kernels SIMD_NAME(kernels){lanes,       transport,          eliminate_x, substitute_x,
                                 eliminate_y, substitute_y,       combine,     finish,
                                 face_means,  scale_harmonically, add_climbs,  weigh_faces};

} // namespace epifront
