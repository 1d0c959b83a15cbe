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
  using Rates = std::function<void(double t, std::span<const double> state, std::span<double> rates)>;

  DormandPrince(std::size_t size, Rates rates);

  /// After any change of the state or of the equations.
  void restart() { knows_first_rates_ = false; }
  void attempt(double t, double h, std::span<const double> state);
  [[nodiscard]] const std::vector<double>& result() const { return result_; }
  [[nodiscard]] const std::vector<double>& errors() const { return errors_; }
  /// Whether the attempt was as long as stability allows.
  [[nodiscard]] bool is_at_stability_limit(double h) const;
  void accept(std::vector<double>& state);

private:
  static constexpr std::size_t stages = 7;

  Rates rates_;
  bool knows_first_rates_ = false;
  std::array<std::vector<double>, stages> slopes_;
  std::vector<double> stage_;
  std::vector<double> result_;
  std::vector<double> errors_;
};

} // namespace epifront
