// The values of the controls. In time they run straight from knot to knot, and in space they are even in
// patches of cells. Every rank holds them all.
#pragma once

#include "analysis/linear_algebra.hpp"
#include "inputs/case.hpp"
#include "meshes/domain.hpp"

namespace epifront {

/// Squares of cells, row by row.
class Patches {
public:
  /// Collective.
  Patches(const Domain& domain, std::array<int, 2> cells_a_side);

  [[nodiscard]] std::size_t count() const { return shares_.size(); }
  /// Along x and y.
  [[nodiscard]] std::array<std::size_t, 2> counts() const { return counts_; }
  [[nodiscard]] std::array<int, 2> cells_a_side() const { return cells_a_side_; }
  [[nodiscard]] std::size_t of_cell(int local_i, int local_j) const {
    return first_of_row_[local_j] + of_column_[local_i];
  }
  /// Of the domain. It is 0 for one that the mask leaves out.
  [[nodiscard]] double share(std::size_t patch) const { return shares_[patch]; }

private:
  std::array<int, 2> cells_a_side_;
  std::array<std::size_t, 2> counts_{};
  std::vector<std::size_t> of_column_;
  std::vector<std::size_t> first_of_row_;
  std::vector<double> shares_;
};

class Plan {
public:
  /// Each control has one value everywhere and always. `knots` rise from the start to the end. The controls
  /// and the patches must outlive it.
  Plan(const std::vector<Control>& controls, const Patches& patches, std::vector<double> knots,
       std::span<const double> levels);

  [[nodiscard]] const std::vector<Control>& controls() const { return *controls_; }
  [[nodiscard]] const Patches& patches() const { return *patches_; }
  [[nodiscard]] const std::vector<double>& knots() const { return knots_; }

  [[nodiscard]] std::size_t times_of(std::size_t control) const {
    return controls()[control].varies_in_time ? knots_.size() : 1;
  }
  [[nodiscard]] std::size_t places_of(std::size_t control) const {
    return controls()[control].varies_in_space ? patches_->count() : 1;
  }
  /// Among the values. A knot or a patch is ignored for a control that does not vary with it.
  [[nodiscard]] Eigen::Index index(std::size_t control, std::size_t knot, std::size_t patch) const;
  /// The part of a vector like `values` that belongs to one control.
  template <class Values>
  [[nodiscard]] auto part_of(Values& all, std::size_t control) const {
    return all.segment(firsts_[control], firsts_[control + 1] - firsts_[control]);
  }
  /// A vector like `values`, with one number for each control.
  [[nodiscard]] Vector spread(std::span<const double> levels) const;
  /// How much of the run and the domain each value stands for. Those of a control add up to 1.
  [[nodiscard]] Vector shares() const;

  /// The knot at or before t that has another after it.
  [[nodiscard]] std::size_t knot_before(double t) const;
  [[nodiscard]] double value(std::size_t control, double t, std::size_t patch) const;
  /// Over the domain.
  [[nodiscard]] double mean(std::size_t control, double t) const;

  [[nodiscard]] Plan on_knots(std::vector<double> knots) const;
  /// The knots, and the middle of each interval in which a control may stray from a straight line by more
  /// than its entry in `allowed`. It is judged from the bends at the interval's ends.
  [[nodiscard]] std::vector<double> finer_knots(std::span<const double> allowed) const;

  Vector values; ///< Control after control, and for each knot after knot.

private:
  [[nodiscard]] double bend(std::size_t control, std::size_t knot) const;

  const std::vector<Control>* controls_;
  const Patches* patches_;
  std::vector<double> knots_;
  std::vector<Eigen::Index> firsts_;
};

} // namespace epifront
