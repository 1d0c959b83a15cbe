#include "studies/settings/principal_mode.hpp"

#include "solver/spectra/dominant_mode.hpp"

#include <numeric>

namespace epifront {
namespace {

class ShiftedPencil {
public:
  ShiftedPencil(CellSystem& system, const Pencil& pencil, const Venue& venue)
      : system_(system), pencil_(pencil), venue_(venue), ones_(pencil.fixed.size() / system.width(), 1) {}

  [[nodiscard]] const CellValues& ones() const { return ones_; }

  /// Factors there, and says whether that is below the principal value.
  bool move_to(double shift) {
    venue_.heed_interruption();
    CellValues blocks(pencil_.fixed.size());
    for (std::size_t k = 0; k < blocks.size(); ++k)
      blocks[k] = pencil_.fixed[k] - shift * pencil_.weight[k];
    system_.factor(blocks, pencil_.tail);
    const auto is_positive = [](double value) { return value > 0 && std::isfinite(value); };
    return !venue_.ranks().any(!std::ranges::all_of(system_.solve(ones_, Orientation::plain), is_positive));
  }

  /// The inverse times B. Its dominant eigenvalue is 1/(value - shift).
  CellValues apply(const CellValues& values, Orientation orientation) {
    return system_.solve(block_product(pencil_.weight, values, system_.width(), orientation), orientation);
  }

  DominantMode krylov(const CellValues& start, Orientation orientation, const KrylovEffort& effort) {
    return dominant_mode(
        venue_.ranks(), [&](const CellValues& values) { return apply(values, orientation); }, start, effort);
  }

  struct Quotient {
    double value;
    double residual;
  };
  /// Rayleigh's quotient of two vectors. No scaling of the cells or the species changes its residual.
  Quotient quotient(const CellValues& right, const CellValues& left) {
    const Ranks& ranks = venue_.ranks();
    const CellValues weights = block_product(pencil_.weight, left, system_.width(), Orientation::transposed);
    const CellValues image = apply(right, Orientation::plain);
    const double product = inner_product(ranks, weights, image);
    const double value = product / inner_product(ranks, weights, right);
    double residual = 0;
    for (std::size_t k = 0; k < right.size(); ++k)
      residual += std::abs(weights[k] * (image[k] - value * right[k]));
    return {.value = value, .residual = ranks.sum(residual) / std::abs(product)};
  }

private:
  CellSystem& system_;
  const Pencil& pencil_;
  const Venue& venue_;
  CellValues ones_;
};

class ModeSearch {
public:
  /// The pencil is factored at `shift`, which is below the value.
  ModeSearch(ShiftedPencil& shifted, const Ranks& ranks, double shift)
      : shifted_(shifted), ranks_(ranks), shift_(shift), right_(shifted.ones()), left_(shifted.ones()) {}

  PrincipalMode run() {
    constexpr int most_rounds = 80;
    for (int round = 0; round < most_rounds; ++round) {
      if (!iterate()) return {.value = INFINITY, .right = right_, .left = left_};
      const auto [value, residual] = shifted_.quotient(right_, left_);
      if (residual <= sound_residual) return {.value = shift_ + 1 / value, .right = right_, .left = left_};
      // The first shift is seldom close enough for more than an estimate to be worth its cost.
      const DominantMode right =
          shifted_.krylov(right_, Orientation::plain, round == 0 ? estimate_effort : full_effort);
      if (auto mode = confirmed(right)) return *std::move(mode);
      const bool is_credible = right.value >= value;
      close_in(shift_ + 1 / (is_credible ? right.value : value), is_credible ? right.residual : residual);
    }
    throw NoAnswer("the principal eigenvalue did not converge");
  }

private:
  static constexpr double sound_residual = 1e-8;
  static constexpr KrylovEffort estimate_effort{.tolerance = 1e-10, .basis = 12, .most_passes = 1};
  static constexpr KrylovEffort full_effort{.tolerance = 1e-10, .basis = 12, .most_passes = 3};
  static constexpr KrylovEffort confirming_effort{.tolerance = 1e-10, .basis = 12, .most_passes = 8};

  /// Inverse iteration. Returns false where the vectors vanish.
  bool iterate() {
    constexpr int iterations = 2;
    for (int count = 0; count < iterations; ++count) {
      right_ = shifted_.apply(right_, Orientation::plain);
      left_ = shifted_.apply(left_, Orientation::transposed);
      const double smaller = std::min(scale_to_one(ranks_, right_), scale_to_one(ranks_, left_));
      if (smaller == 0) return false;
    }
    return true;
  }

  std::optional<PrincipalMode> confirmed(const DominantMode& right) {
    if (!right.vector) return std::nullopt;
    const DominantMode left = shifted_.krylov(left_, Orientation::transposed, confirming_effort);
    if (!left.vector) return std::nullopt;
    const auto [value, residual] = shifted_.quotient(*right.vector, *left.vector);
    if (!(residual <= sound_residual && value > 0)) return std::nullopt;
    return PrincipalMode{.value = shift_ + 1 / value, .right = *right.vector, .left = *left.vector};
  }

  /// Moves the shift most of the way to an estimate, or back from there until it is below the value.
  void close_in(double estimate, double residual) {
    constexpr double least_margin = 1e-3;
    constexpr double most_margin = 0.1;
    constexpr int most_retreats = 60;
    const bool is_in_bracket = estimate > shift_ && estimate < above_;
    if (!is_in_bracket && std::isinf(above_)) return; // More inverse iteration will give a better one.
    const double margin = is_in_bracket ? std::clamp(2 * residual, least_margin, most_margin) : 0.5;
    double next = std::lerp(is_in_bracket ? estimate : above_, shift_, margin);
    for (int count = 0; !shifted_.move_to(next); ++count) {
      if (count == most_retreats) throw NoAnswer("the principal eigenvalue did not converge");
      above_ = next;
      next = std::midpoint(shift_, next);
    }
    shift_ = next;
  }

  ShiftedPencil& shifted_;
  const Ranks& ranks_;
  double shift_;
  double above_ = INFINITY; ///< The lowest shift that was not below the value.
  CellValues right_;
  CellValues left_;
};

} // namespace

std::optional<PrincipalMode> principal_mode(CellSystem& system, const Pencil& pencil, double first_shift,
                                            double stride, const Venue& venue) {
  constexpr int most_strides = 60;
  ShiftedPencil shifted(system, pencil, venue);
  double shift = first_shift;
  for (int count = 0; !shifted.move_to(shift); ++count) {
    if (stride == 0 || count == most_strides) return std::nullopt;
    shift -= std::exchange(stride, 2 * stride);
  }
  return ModeSearch(shifted, venue.ranks(), shift).run();
}

} // namespace epifront
