// The factors of I - tau A along one axis, where A holds the linear fluxes: one tridiagonal system a line.
//
//   forward:   z_i = inverse_i b_i + carry_i z_(i-1)
//   backward:  x_i = z_i + back_i x_(i+1) + spike_i x_before
//
// A line that goes on past this rank is solved by the partition method. `spike` brings in the value before
// the line, and the sum of reach_i z_i gives its first value ahead of the backward sweep. No factor is
// negative and no pivot is needed, so exact zeros stay exact and tiny values keep their relative accuracy.
#pragma once

#include "meshes/row_order.hpp"
#include "solver/kernels/kernels.hpp"
#include "solver/orientation.hpp"
#include "solver/transport/faces.hpp"

namespace epifront {

/// A piece of a line, seen from outside: its end values as functions of the values just past its ends.
struct Segment {
  struct End {
    double own = 0;
    double from_before = 0;
    double from_after = 0;
  };
  End first;
  End last;

  /// With no cells: each end sees straight through to what lies past the other.
  static Segment empty() { return {{0, 0, 1}, {0, 1, 0}}; }
  /// Seen from its other end.
  [[nodiscard]] Segment mirrored() const {
    return {{last.own, last.from_after, last.from_before}, {first.own, first.from_after, first.from_before}};
  }
};

class LineFactors {
public:
  /// `order` is that of the forward sweep along y. Along x it must be rising.
  LineFactors(const Domain& domain, const Faces& faces, int axis, RowOrder order, Orientation orientation);

  /// Does nothing if neither tau nor the faces have changed.
  void factor(double tau);

  /// For the x lines from row `local_j` on, or for row `local_j` of the y lines.
  [[nodiscard]] FactorView view(int local_j) const;
  void list_row(int local_j, std::vector<strip::Upcoming>& upcoming) const;
  /// A line with a right side of zeros, from the end at which the forward sweep starts.
  [[nodiscard]] const Segment& segment(int line) const { return segments_[width_ == 1 ? 0 : line]; }

private:
  void factor_bundle(int bundle, double tau);
  [[nodiscard]] std::ptrdiff_t terms() const { return coupled_ ? 5 : 3; }

  const Faces& faces_;
  int axis_;
  RowOrder order_;
  Orientation orientation_;
  Extent extent_;
  int length_;
  int lines_;
  bool coupled_;
  int width_ = 0; ///< Lines side by side in a bundle.
  Planes data_;
  std::vector<Segment> segments_;
  double tau_ = 0;
  std::size_t version_ = 0;
};

} // namespace epifront
