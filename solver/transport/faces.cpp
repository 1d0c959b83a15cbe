#include "solver/transport/faces.hpp"

#include <numeric>

namespace epifront {
namespace {

constexpr std::size_t first_drift = 2;
constexpr std::array<std::size_t, 6> all_coefficients{0, 1, 2, 3, 4, 5};

std::array<Expr, 3> movement_of(const Species& species) {
  return {species.diffusion.expr, species.advection[0].expr, species.advection[1].expr};
}

std::array<Boundary::Kind, 4> kinds_of(const Sides& sides) {
  return {sides[0].kind, sides[1].kind, sides[2].kind, sides[3].kind};
}

std::vector<Expr> scaled_coefficients(const std::array<Expr, 3>& movement, const Grid& grid) {
  std::vector<Expr> exprs;
  for (const Axis& axis : grid.axes)
    exprs.push_back(movement[0] / (axis.spacing() * axis.spacing()));
  for (int side = 0; side < 4; ++side)
    exprs.push_back(on_face(movement[1 + axis_of_side(side)], grid, side) /
                    grid.axes[axis_of_side(side)].spacing());
  return exprs;
}

} // namespace

Expr on_face(const Expr& expr, const Grid& grid, int side) {
  const int axis = axis_of_side(side);
  std::vector<Expr> place{Symbol::coordinate(0), Symbol::coordinate(1)};
  place[axis] = place[axis] + (is_low_side(side) ? -0.5 : 0.5) * grid.axes[axis].spacing();
  return Rewriter(Symbol::Kind::coordinate, place)(expr);
}

bool has_cell_behind(const Domain& domain, int axis, int i, int j, double excess) {
  const Axis& line = domain.grid().axes[axis];
  const int offset = excess > 0 ? -2 : 1;
  const int behind = domain.extent(axis).first + (axis == 0 ? i : j) + offset;
  return (line.periodic || (behind >= 0 && behind < line.cells)) &&
         domain.is_active(i + (axis == 0 ? offset : 0), j + axis * offset);
}

std::array<int, 2> edge_cell(const Domain& domain, int side, int position) {
  const int axis = axis_of_side(side);
  std::array<int, 2> cell{position, position};
  cell[axis] = is_low_side(side) ? 0 : domain.extent(axis).count - 1;
  return cell;
}

void add_along_side(const Domain& domain, int side, const std::vector<double>& values, int local_j,
                    double* row) {
  if (axis_of_side(side) == 0)
    row[is_low_side(side) ? 0 : domain.columns() - 1] += values[local_j];
  else if (local_j == (is_low_side(side) ? 0 : domain.rows() - 1))
    std::transform(values.begin(), values.end(), row, row, std::plus());
}

void FaceRows::keep_every_row() {
  stored_as_.resize(weights_.rows());
  std::iota(stored_as_.begin(), stored_as_.end(), 0);
  is_limited_.assign(weights_.rows(), false);
}

void FaceRows::set_excess(int j, std::span<const double> excess) {
  is_limited_[j] = !excess.empty();
  std::ranges::copy(excess, weights_.row(2, j));
}

bool FaceRows::is_shared_by_lines(int axis) const {
  if (axis == 0) return is_limited_.size() == 1;
  for (int row = 0; row < std::ssize(is_limited_); ++row)
    for (const std::size_t plane : {0, 1})
      if (const auto cells = weights_.cells(plane, row);
          !std::equal(cells.begin() + 1, cells.end(), cells.begin()))
        return false;
  return true;
}

void FaceRows::clear() {
  stored_as_.clear();
  is_limited_.clear();
}

void FaceRows::keep_row() {
  const int row = static_cast<int>(is_limited_.size());
  const auto repeats = [&](std::size_t plane) {
    return std::ranges::equal(weights_.cells(plane, row), weights_.cells(plane, row - 1));
  };
  if (row > 0 && repeats(0) && repeats(1) && repeats(2)) return repeat_row();
  stored_as_.push_back(row);
  is_limited_.push_back(
      std::ranges::any_of(weights_.cells(2, row), [](double excess) { return excess != 0; }));
}

Faces::Faces(Environment& environment, const Species& species, const Sides& sides)
    : domain_(environment.domain()), movement_(movement_of(species)), kinds_(kinds_of(sides)),
      varies_in_space_(std::ranges::any_of(movement_, &Expr::varies_in_space)),
      varies_in_time_(std::ranges::any_of(movement_, &Expr::varies_in_time)),
      program_(environment, varies_in_time_
                                ? environment.hoist(scaled_coefficients(movement_, domain_.grid()))
                                : scaled_coefficients(movement_, domain_.grid())) {
  for (int axis = 0; axis < domain_.dimension(); ++axis) {
    rows_[axis] = FaceRows(domain_.columns() + 1 - axis, domain_.rows() + axis);
    for (const int end : {0, 1})
      source_weights_[2 * axis + end].resize(domain_.extent(1 - axis).count);
  }
}

bool Faces::serves(const Species& species, const Sides& sides) const {
  return kinds_ == kinds_of(sides) && std::ranges::equal(movement_, movement_of(species), same_expression);
}

FaceWeights Faces::interior_face(int axis, int i, int j) const {
  const int before_i = i - (axis == 0 ? 1 : 0);
  const int before_j = j - axis;
  const std::size_t low_drift = first_drift + 2 * axis;
  if (!domain_.is_active(before_i, before_j) || !domain_.is_active(i, j)) return {};
  FaceWeights weights =
      face_weights(harmonic_mean(coefficient(axis, before_i, before_j), coefficient(axis, i, j)),
                   (coefficient(low_drift + 1, before_i, before_j) + coefficient(low_drift, i, j)) / 2);
  if (weights.excess != 0 && !has_cell_behind(domain_, axis, i, j, weights.excess)) weights.excess = 0;
  return weights;
}

/// For the face on `side` of the edge cell (i, j).
FaceWeights Faces::boundary_face(int side, int i, int j) {
  const int axis = axis_of_side(side);
  if (!domain_.is_active(i, j)) return {};
  const double inward_drift = inward_sign(side) * coefficient(first_drift + side, i, j);
  // The inward flux is source * (the side's value or flux) - loss * (the cell's value).
  double& source = source_weights_[side][axis == 0 ? j : i];
  double loss = 0;
  if (kinds_[side] == Boundary::Kind::open) {
    loss = -inward_drift;
  } else if (kinds_[side] == Boundary::Kind::flux) {
    source = 1 / domain_.grid().axes[axis].spacing();
  } else if (kinds_[side] == Boundary::Kind::value) {
    // Diffusion across half a cell. An outward drift that is stronger than that carries the cell's own value.
    source = std::max(2 * coefficient(axis, i, j) + inward_drift, 0.0);
    loss = source - inward_drift;
  }
  return is_low_side(side) ? FaceWeights{0, loss, 0} : FaceWeights{loss, 0, 0};
}

FaceWeights Faces::face(int axis, int i, int j) {
  const Extent& extent = domain_.extent(axis);
  const int position = axis == 0 ? i : j;
  if (position == 0 && !extent.has_before) return boundary_face(2 * axis, i, j);
  if (position == extent.count && !extent.has_after)
    return boundary_face(2 * axis + 1, i - (axis == 0 ? 1 : 0), j - axis);
  return interior_face(axis, i, j);
}

void Faces::update() {
  if (coefficients_.count() == 0)
    coefficients_ = varies_in_space_ ? domain_.make_planes(all_coefficients.size())
                                     : Planes(all_coefficients.size(), domain_.columns(), 1);
  const bool is_even = !varies_in_space_ && !domain_.has_mask();
  program_.fill(coefficients_);
  if (varies_in_space_) domain_.exchange_ghosts(coefficients_, all_coefficients, 1);
  for (int axis = 0; axis < domain_.dimension(); ++axis) {
    rows_[axis].clear();
    const int count = domain_.rows() + axis;
    for (int j = 0; j < count; ++j) {
      const bool like_last_row = axis == 0 ? j > 0 : j > ghost_width && j < count - ghost_width;
      if (!is_even || !like_last_row)
        rows_[axis].add_row([&](int i) { return face(axis, i, j); });
      else
        rows_[axis].repeat_row();
    }
  }
  if (is_even)
    for (const int side : {0, 1})
      std::ranges::fill(source_weights_[side], source_weights_[side][0]);
  if (!varies_in_time_) coefficients_ = {};
  ++version_;
}

} // namespace epifront
