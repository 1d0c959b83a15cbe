// Dormand and Prince's explicit method of order 5, for one cell.
#pragma once

#include <array>
#include <functional>
#include <span>
#include <vector>

namespace epifront {

/// Its steps also estimate the largest rate, which tells where a problem is stiff (Hairer and Wanner, section
/// IV.2).
class DormandPrince {
public:
  static constexpr std::size_t stages = 7;
  static constexpr std::array stage_times{0.0, 1.0 / 5, 3.0 / 10, 4.0 / 5, 8.0 / 9, 1.0, 1.0};
  /// The last stage is the result.
  static constexpr std::array<std::array<double, 6>, 7> stage_weights{{
      {},
      {1.0 / 5},
      {3.0 / 40, 9.0 / 40},
      {44.0 / 45, -56.0 / 15, 32.0 / 9},
      {19372.0 / 6561, -25360.0 / 2187, 64448.0 / 6561, -212.0 / 729},
      {9017.0 / 3168, -355.0 / 33, 46732.0 / 5247, 49.0 / 176, -5103.0 / 18656},
      {35.0 / 384, 0, 500.0 / 1113, 125.0 / 192, -2187.0 / 6784, 11.0 / 84},
  }};
  static constexpr std::array error_weights{71.0 / 57600,      0.0,        -71.0 / 16695, 71.0 / 1920,
                                            -17253.0 / 339200, 22.0 / 525, -1.0 / 40};

  using Rates = std::function<void(double t, std::span<const double> state, std::span<double> rates)>;

  DormandPrince(std::size_t size, Rates rates);

  /// After any change of the state or of the equations.
  void restart() { knows_first_rates_ = false; }
  void attempt(double t, double h, std::span<const double> state);
  [[nodiscard]] const std::vector<double>& result() const { return result_; }
  [[nodiscard]] const std::vector<double>& errors() const { return errors_; }
  /// Whether the attempt was as long as stability allows.
  [[nodiscard]] bool is_at_stability_limit(double h) const;
  /// After an attempt of `h` with this error, in tolerances.
  static double next_proposal(double proposal, double h, double error);
  void accept(std::vector<double>& state);

private:
  Rates rates_;
  bool knows_first_rates_ = false;
  std::array<std::vector<double>, stages> slopes_;
  std::vector<double> stage_;
  std::vector<double> result_;
  std::vector<double> errors_;
};

} // namespace epifront
