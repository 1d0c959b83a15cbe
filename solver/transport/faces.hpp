// The flux weights on all faces of a rank's cells, for species that move alike.
#pragma once

#include "meshes/row_order.hpp"
#include "solver/cells/cell_program.hpp"
#include "solver/cells/equations.hpp"
#include "solver/transport/face_flux.hpp"

namespace epifront {

/// The faces that are normal to one axis. Face (i, j) lies before cell (i, j).
/// A row that equals the one before it is not stored again, so even coefficients cost no memory traffic.
class FaceRows {
public:
  FaceRows() = default;
  FaceRows(int columns, int rows) : weights_(3, columns, rows) {}

  [[nodiscard]] const double* lower(int j) const { return weights_.row(0, stored_as_[j]); }
  [[nodiscard]] const double* upper(int j) const { return weights_.row(1, stored_as_[j]); }
  /// Null for a row that needs no limiter.
  [[nodiscard]] const double* excess(int j) const {
    return is_limited_[stored_as_[j]] ? weights_.row(2, stored_as_[j]) : nullptr;
  }
  /// Whether all the grid lines that cross these faces meet the same weights.
  [[nodiscard]] bool is_shared_by_lines(int axis) const;

  /// Adds row j, unless it is stored with the one before it in `order`.
  void list_row(int j, RowOrder order, std::vector<strip::Upcoming>& upcoming) const {
    if (stored_as_[j] != stored_as_[j - order.step()])
      upcoming.push_back({lower(j), weights_.row(2, stored_as_[j])});
  }

  void clear();
  template <class Weights>
  void add_row(const Weights& weights_at) {
    const int next = static_cast<int>(is_limited_.size());
    for (int i = 0; i < weights_.columns(); ++i) {
      const FaceWeights face = weights_at(i);
      weights_.row(0, next)[i] = face.lower;
      weights_.row(1, next)[i] = face.upper;
      weights_.row(2, next)[i] = face.excess;
    }
    keep_row();
  }
  void repeat_row() { stored_as_.push_back(stored_as_.back()); }

  /// For a caller that fills the rows in place, with the three functions after it.
  void keep_every_row();
  double* lower_to_fill(int j) { return weights_.row(0, j); }
  double* upper_to_fill(int j) { return weights_.row(1, j); }
  /// Empty for a row that needs no limiter.
  void set_excess(int j, std::span<const double> excess);

private:
  void keep_row();

  Planes weights_;
  std::vector<int> stored_as_;
  std::vector<bool> is_limited_;
};

class Faces {
public:
  /// Takes its coefficients and its kinds of boundary from one species.
  Faces(Environment& environment, const Species& species, const Sides& sides);

  [[nodiscard]] bool serves(const Species& species, const Sides& sides) const;
  [[nodiscard]] bool varies_in_time() const { return varies_in_time_; }

  /// Computes the weights for the clock's time. Collective.
  void update();
  /// For ResponsiveFaces, which takes the place of `update`.
  FaceRows& to_fill(int axis) { return rows_[axis]; }
  void count_update() { ++version_; }
  /// Counts the updates.
  [[nodiscard]] std::size_t version() const { return version_; }

  [[nodiscard]] const FaceRows& along(int axis) const { return rows_[axis]; }
  /// What a unit of a side's value or flux adds to the rate of the cell at `position` along that side.
  [[nodiscard]] double source_weight(int side, int position) const { return source_weights_[side][position]; }

private:
  [[nodiscard]] double coefficient(std::size_t plane, int i, int j) const {
    return varies_in_space_ ? coefficients_.row(plane, j)[i] : coefficients_.row(plane, 0)[0];
  }
  [[nodiscard]] FaceWeights interior_face(int axis, int i, int j) const;
  FaceWeights boundary_face(int side, int i, int j);
  FaceWeights face(int axis, int i, int j);

  const Domain& domain_;
  std::array<Expr, 3> movement_; ///< D, and K along x and y.
  std::array<Boundary::Kind, 4> kinds_;
  bool varies_in_space_;
  bool varies_in_time_;
  CellProgram program_;
  Planes coefficients_; ///< D/dx^2 for each axis, then K/dx on each of a cell's four faces.
  std::array<FaceRows, 2> rows_;
  std::array<std::vector<double>, 4> source_weights_;
  std::size_t version_ = 0;
};

/// An expression of the place at the middle of one of each cell's sides.
Expr on_face(const Expr& expr, const Grid& grid, int side);

/// Whether the limiter has the cell behind the upwind one, for the face before cell (i, j).
bool has_cell_behind(const Domain& domain, int axis, int i, int j, double excess);

/// The local indices of the cell at `position` along a side.
std::array<int, 2> edge_cell(const Domain& domain, int side, int position);

/// From weights on the rates of this rank's cells, those on the fluxes through one row of its faces.
inline void weights_on_faces(const Planes& weights, std::size_t plane, int axis, int local_j,
                             std::vector<double>& result) {
  result.assign(weights.columns() + 1 - axis, 0);
  if (local_j < weights.rows()) std::ranges::copy(weights.cells(plane, local_j), result.begin());
  if (local_j < axis) return;
  double* after = result.data() + 1 - axis;
  std::transform(after, after + weights.columns(), weights.row(plane, local_j - axis), after, std::minus());
}

/// Adds the values along a side to the cells of one row that lie on it.
void add_along_side(const Domain& domain, int side, const std::vector<double>& values, int local_j,
                    double* row);

} // namespace epifront
