// The solver's inner loops over rows of cells. Rows are padded to whole registers.
#pragma once

#include <cstddef>

namespace epifront {

/// The factors of tridiagonal lines, position after position; see line_factors.hpp.
struct FactorView {
  enum Term : unsigned char { inverse, carry, back, spike, reach };
  const double* data;
  std::ptrdiff_t width; ///< The number of lines side by side. 1 where all lines have the same factors.
  bool coupled;         ///< The lines go on past this rank, and have the terms `spike` and `reach`.
};

/// The weights on the faces around one row of cells. Those along y are null in 1-D.
struct RowFaces {
  const double* lower_x;
  const double* upper_x;
  const double* lower_below;
  const double* upper_below;
  const double* lower_above;
  const double* upper_above;
};

/// A quantity in the cells on either side of a row of faces.
struct FaceSides {
  const double* before;
  const double* after;

  [[nodiscard]] FaceSides from(int face) const { return {before + face, after + face}; }
  /// `end` is 0 for before, and 1 for after.
  [[nodiscard]] double at(int end, int face) const { return (end == 0 ? before : after)[face]; }
};

/// sum = start + the weighted terms.
struct RowSum {
  const double* start;
  const double* const* terms;
  const double* weights;
  int count;
};

/// Of one species' new values. A NaN anywhere shows in `error_sum`.
struct RowSummary {
  double error = 0; ///< The largest, in units of the tolerance.
  double error_sum = 0;
  double peak = 0; ///< The largest magnitude.
  double lowest = 0;
  // With their signs and in the species' own unit, over the cells whose value is not 0.
  double lowest_change = __builtin_inf();
  double highest_change = -__builtin_inf();
  double lowest_error = __builtin_inf();
  double highest_error = -__builtin_inf();
};

struct Kernels {
  int lanes; ///< The x solves take this many rows at once.

  /// What the linear fluxes add to the rates of a row. The rows next to `u` are `row_stride` away.
  void (*transport)(const RowFaces& faces, const double* u, std::ptrdiff_t row_stride, double* rates,
                    int cells);

  /// The forward sweep along x of `lanes` rows. It leaves them in an order that only substitute_x reads.
  /// `first` and `last` get each row's end values as they would be with zeros past both ends.
  void (*eliminate_x)(double* rows, std::ptrdiff_t row_stride, int cells, const FactorView& factors,
                      double* first, double* last);
  /// The backward sweep, given each row's values past its ends.
  void (*substitute_x)(double* rows, std::ptrdiff_t row_stride, int cells, const FactorView& factors,
                       const double* before, const double* after);

  /// One row of the forward sweep along y. For coupled lines it adds the row's share to `first`.
  void (*eliminate_y)(double* row, const double* previous, int cells, const FactorView& factors,
                      double* first);
  void (*substitute_y)(double* row, const double* next, int cells, const FactorView& factors,
                       const double* before);

  void (*combine)(const RowSum& sum, double* result, int cells);
  /// Writes the step's four-term sum to `result`, which may be one of the terms, and adds to `summary`.
  /// The error is the sum with `error_weights`, over atol + rtol |u|.
  void (*finish)(const RowSum& sum, const double* error_weights, double atol, double rtol, double* result,
                 int cells, RowSummary& summary);

  // These make the weights of a row of faces; see responsive_faces.hpp. They keep within `faces` values.
  void (*face_means)(FaceSides values, double scale, double* result, int faces);
  /// Multiplies by the harmonic mean of two values that are not negative.
  void (*scale_harmonically)(FaceSides values, double* result, int faces);
  /// Adds scale x the mean sensitivity x the rise of the signal.
  void (*add_climbs)(FaceSides sensitivity, FaceSides signal, double scale, double* result, int faces);
  /// As face_weights does, with a negative diffusion taken as 0. Returns whether any face has an excess.
  bool (*weigh_faces)(const double* spread, const double* drift, double* lower, double* upper, double* excess,
                      int faces);
};

extern const Kernels kernels_baseline;
extern const Kernels kernels_avx2;
extern const Kernels kernels_avx512;

/// Those for the widest SIMD that is available.
const Kernels& kernels();

} // namespace epifront
