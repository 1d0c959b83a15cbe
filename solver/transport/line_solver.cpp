#include "solver/transport/line_solver.hpp"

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

/// For each line, the segments of the ranks after this one and then of those before it, merged into one.
/// Each round doubles the stretch that a rank knows on either side, so there are log2(ranks) of them.
std::vector<Segment> rest_of_ring(const std::vector<Segment>& own, const Ranks& ranks) {
  const int count = static_cast<int>(own.size() * sizeof(Segment) / sizeof(double));
  std::array<std::vector<Segment>, 2> known; // Before and after.
  known.fill(std::vector(own.size(), Segment::empty()));
  std::array<std::vector<Segment>, 2> sent{own, own};
  std::array<std::vector<Segment>, 2> received{own, own};
  for (int distance = 1; distance < ranks.size(); distance *= 2) {
    const std::array partners{ranks.rank() - distance, ranks.rank() + distance};
    const auto exists = [&](int side) { return partners[side] >= 0 && partners[side] < ranks.size(); };
    std::vector<MPI_Request> requests;
    for (const int side : {0, 1}) {
      if (!exists(side)) continue;
      for (std::size_t k = 0; distance > 1 && k < own.size(); ++k)
        sent[side][k] = side == 0 ? merge(own[k], known[1][k]) : merge(known[0][k], own[k]);
      MPI_Irecv(received[side].data(), count, MPI_DOUBLE, partners[side], 0, ranks.comm(),
                &requests.emplace_back());
      MPI_Isend(sent[side].data(), count, MPI_DOUBLE, partners[side], 0, ranks.comm(),
                &requests.emplace_back());
    }
    MPI_Waitall(static_cast<int>(requests.size()), requests.data(), MPI_STATUSES_IGNORE);
    for (const int side : {0, 1})
      for (std::size_t k = 0; exists(side) && k < own.size(); ++k)
        known[side][k] = side == 0 ? merge(received[0][k], known[0][k]) : merge(known[1][k], received[1][k]);
  }
  std::ranges::transform(known[1], known[0], known[1].begin(), merge);
  return std::move(known[1]);
}

} // namespace

LineSolver::LineSolver(const Domain& domain, const Transport& transport, std::size_t moving_count, int axis,
                       Orientation orientation)
    : LineSolver(domain, transport, moving_count, axis, {.rows = domain.rows()}, orientation) {}

LineSolver::LineSolver(const Domain& domain, const Transport& transport, std::size_t moving_count,
                       RowOrder order)
    : LineSolver(domain, transport, moving_count, 1, order, Orientation::plain) {}

LineSolver::LineSolver(const Domain& domain, const Transport& transport, std::size_t moving_count, int axis,
                       RowOrder order, Orientation orientation)
    : domain_(domain), transport_(transport), axis_(axis), order_(order),
      coupled_(domain.extent(axis).has_before || domain.extent(axis).has_after),
      ends_(end_count, domain.extent(1 - axis).count, static_cast<int>(moving_count)) {
  for (const Faces& faces : transport.groups())
    factors_.emplace_back(domain, faces, axis, order, orientation);
}

void LineSolver::factor(double tau) {
  for (LineFactors& factors : factors_)
    factors.factor(tau);
}

void LineSolver::eliminate(std::size_t m, double* row, std::ptrdiff_t row_stride, int local_j) {
  const FactorView view = factors(m).view(local_j);
  const int columns = domain_.columns();
  if (axis_ == 1) {
    const int place = order_[local_j];
    if (coupled_ && place == 0) std::fill_n(ends(first, m), columns, 0);
    kernels().eliminate_y(row, place == 0 ? ends(zeros, m) : row - order_.step() * row_stride, columns, view,
                          ends(first, m));
    if (coupled_ && place + 1 == order_.rows) std::copy_n(row, columns, ends(last, m));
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
  own.reserve(static_cast<std::size_t>(ends_.rows()) * ends_.columns());
  for (int m = 0; m < ends_.rows(); ++m) {
    for (int line = 0; line < ends_.columns(); ++line) {
      Segment& segment = own.emplace_back(factors(m).segment(line));
      segment.first.own = ends(first, m)[line];
      segment.last.own = ends(last, m)[line];
      if (!order_.is_rising) segment = segment.mirrored();
    }
  }
  const std::vector<Segment> others = rest_of_ring(own, domain_.ranks_along(axis_));
  // Every line is a ring. Where it is not periodic, the weights across its ends are zero.
  for (std::size_t k = 0; k < own.size(); ++k) {
    const auto [ring_first, ring_last] = close_ring(merge(own[k], others[k]));
    const std::size_t m = k / ends_.columns();
    const std::size_t line = k % ends_.columns();
    ends(before, m)[line] = ring_last;
    ends(after, m)[line] = value_of(joint(own[k], others[k]).last, ring_last, ring_first);
    if (!order_.is_rising) std::swap(ends(before, m)[line], ends(after, m)[line]);
  }
}

void LineSolver::substitute(std::size_t m, double* row, std::ptrdiff_t row_stride, int local_j) {
  const FactorView view = factors(m).view(local_j);
  const int columns = domain_.columns();
  if (axis_ == 1) {
    const bool is_last = order_[local_j] + 1 == order_.rows;
    kernels().substitute_y(row, is_last ? ends(after, m) : row + order_.step() * row_stride, columns, view,
                           ends(before, m));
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

void LineSolver::solve(Planes& values, std::span<const std::size_t> moving) {
  const int batch = batch_rows();
  const bool is_done_at_once = axis_ == 0 && !coupled_;
  for (int j = 0; j < domain_.rows(); j += batch) {
    for (std::size_t m = 0; m < moving.size(); ++m) {
      eliminate(m, values.row(moving[m], j), values.row_stride(), j);
      if (is_done_at_once) substitute(m, values.row(moving[m], j), values.row_stride(), j);
    }
  }
  if (is_done_at_once) return;
  join();
  for (int j = (domain_.rows() - 1) / batch * batch; j >= 0; j -= batch)
    for (std::size_t m = 0; m < moving.size(); ++m)
      substitute(m, values.row(moving[m], j), values.row_stride(), j);
}

} // namespace epifront
