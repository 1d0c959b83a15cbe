// Follows a branch of equilibria as one parameter changes, by pseudo-arclength continuation.
#pragma once

#include "analysis/equilibria.hpp"

namespace epifront {

/// The range of a parameter, with a coordinate along it that is logarithmic except near zero.
class ParameterRange {
public:
  /// Changes the study's inputs at every `set`.
  ParameterRange(Study& study, std::size_t parameter, double low, double high);

  [[nodiscard]] double low() const { return low_; }
  [[nodiscard]] double high() const { return high_; }
  [[nodiscard]] double coordinate(double value) const { return stretch_ * std::asinh(value / linear_below_); }
  [[nodiscard]] double value(double coordinate) const {
    return linear_below_ * std::sinh(coordinate / stretch_);
  }
  /// Rising values from end to end: `count` even in the value, and as many even in the coordinate.
  [[nodiscard]] std::vector<double> samples(int count) const;

  void set(double value);

private:
  Study& study_;
  ParameterMap inputs_;
  double low_;
  double high_;
  double linear_below_;
  double stretch_ = 1;
};

struct BranchPoint {
  enum class Kind : std::uint8_t { regular, fold, hopf, threshold };
  double value = 0; ///< Of the parameter.
  Equilibrium equilibrium;
  Kind kind = Kind::regular;
  double frequency = 0; ///< Of the oscillation that is born at a Hopf point, in radians a day.
};

struct Branch {
  std::vector<BranchPoint> points;
  bool is_complete =
      true; ///< Otherwise it was lost at one end, inside the range and with no species vanishing.
};

/// The whole branch through an equilibrium at `value`, with its folds and Hopf points located.
Branch trace_branch(const EquilibriumSearch& search, ParameterRange& range, const Equilibrium& seed,
                    double value);

/// Whether the branch passes through an equilibrium at `value`.
bool passes_through(const Branch& branch, ParameterRange& range, const Equilibrium& equilibrium,
                    double value);

} // namespace epifront
