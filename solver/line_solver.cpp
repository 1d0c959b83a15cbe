#include "solver/line_solver.hpp"

namespace epifront {
namespace {

using End = Segment::End;

double value_of(const End& end, double before, double after) {
  return end.own + end.from_before * before + end.from_after * after;
}

/// The values at the joint of two segments, as functions of the values past their outer ends.
Segment joint(const Segment& a, const Segment& b) {
  const double gain = 1 / (1 - a.last.from_after * b.first.from_before);
  const End left{gain * (a.last.own + a.last.from_after * b.first.own), gain * a.last.from_before,
                 gain * a.last.from_after * b.first.from_after};
  const End right{b.first.own + b.first.from_before * left.own, b.first.from_before * left.from_before,
                  b.first.from_after + b.first.from_before * left.from_after};
  return {left, right};
}

Segment merge(const Segment& a, const Segment& b) {
  const auto [left, right] = joint(a, b);
  return {{a.first.own + a.first.from_after * right.own,
           a.first.from_before + a.first.from_after * right.from_before,
           a.first.from_after * right.from_after},
          {b.last.own + b.last.from_before * left.own, b.last.from_before * left.from_before,
           b.last.from_after + b.last.from_before * left.from_after}};
}

/// The first and last values of a segment whose ends are each other's neighbours.
std::pair<double, double> close_ring(const Segment& ring) {
  const auto& [first, last] = ring;
  const double determinant =
      (1 - first.from_after) * (1 - last.from_before) - first.from_before * last.from_after;
  return {(first.own * (1 - last.from_before) + first.from_before * last.own) / determinant,
          (last.own * (1 - first.from_after) + last.from_after * first.own) / determinant};
}

} // namespace

LineSolver::LineSolver(const Domain& domain, const Transport& transport, std::size_t moving_count, int axis)
    : domain_(domain), transport_(transport), axis_(axis),
      coupled_(domain.extent(axis).has_before || domain.extent(axis).has_after),
      ends_(end_count, domain.extent(1 - axis).count, static_cast<int>(moving_count)) {
  for (const Faces& faces : transport.groups())
    factors_.emplace_back(domain, faces, axis);
}

void LineSolver::factor(double tau) {
  for (LineFactors& factors : factors_)
    factors.factor(tau);
}

void LineSolver::eliminate(std::size_t m, double* row, std::ptrdiff_t row_stride, int local_j) {
  const FactorView view = factors(m).view(local_j);
  const int columns = domain_.columns();
  if (axis_ == 1) {
    if (coupled_ && local_j == 0) std::fill_n(ends(first, m), columns, 0);
    kernels().eliminate_y(row, local_j == 0 ? ends(zeros, m) : row - row_stride, columns, view,
                          ends(first, m));
    if (coupled_ && local_j + 1 == domain_.rows()) std::copy_n(row, columns, ends(last, m));
  } else if (batch_rows() > 1) {
    kernels().eliminate_x(row, row_stride, columns, view, ends(first, m) + local_j, ends(last, m) + local_j);
  } else {
    double z = 0;
    double first_value = 0;
    const double* entry = view.data;
    for (int i = 0; i < columns; ++i, entry += coupled_ ? 5 : 3) {
      row[i] = z = row[i] * entry[FactorView::inverse] + entry[FactorView::carry] * z;
      if (coupled_) first_value += entry[FactorView::reach] * z;
    }
    *ends(first, m) = first_value;
    *ends(last, m) = z;
  }
}

void LineSolver::join() {
  if (!coupled_) return;
  std::vector<Segment> own;
  for (int m = 0; m < ends_.rows(); ++m) {
    for (int line = 0; line < ends_.columns(); ++line) {
      Segment& segment = own.emplace_back(factors(m).segment(line));
      segment.first.own = ends(first, m)[line];
      segment.last.own = ends(last, m)[line];
    }
  }
  const Ranks& ranks = domain_.ranks_along(axis_);
  std::vector<Segment> all(own.size() * ranks.size());
  const int count = static_cast<int>(own.size() * sizeof(Segment) / sizeof(double));
  MPI_Allgather(own.data(), count, MPI_DOUBLE, all.data(), count, MPI_DOUBLE, ranks.comm());
  // Every line is a ring. Where it is not periodic, the weights across its ends are zero.
  for (std::size_t k = 0; k < own.size(); ++k) {
    const auto following = [&](int step) {
      return all[(ranks.rank() + step) % ranks.size() * own.size() + k];
    };
    Segment others = following(1);
    for (int step = 2; step < ranks.size(); ++step)
      others = merge(others, following(step));
    const bool alone = ranks.size() == 1;
    const auto [ring_first, ring_last] = close_ring(alone ? own[k] : merge(own[k], others));
    const std::size_t m = k / ends_.columns();
    const std::size_t line = k % ends_.columns();
    ends(before, m)[line] = ring_last;
    ends(after, m)[line] = alone ? ring_first : value_of(joint(own[k], others).last, ring_last, ring_first);
  }
}

void LineSolver::substitute(std::size_t m, double* row, std::ptrdiff_t row_stride, int local_j) {
  const FactorView view = factors(m).view(local_j);
  const int columns = domain_.columns();
  if (axis_ == 1) {
    kernels().substitute_y(row, local_j + 1 == domain_.rows() ? ends(after, m) : row + row_stride, columns,
                           view, ends(before, m));
  } else if (batch_rows() > 1) {
    kernels().substitute_x(row, row_stride, columns, view, ends(before, m) + local_j,
                           ends(after, m) + local_j);
  } else {
    const double before_value = *ends(before, m);
    double x = *ends(after, m);
    for (std::ptrdiff_t i = columns - 1; i >= 0; --i) {
      const double* entry = view.data + i * (coupled_ ? 5 : 3);
      row[i] = x =
          row[i] + (coupled_ ? entry[FactorView::spike] * before_value : 0) + entry[FactorView::back] * x;
    }
  }
}

} // namespace epifront
