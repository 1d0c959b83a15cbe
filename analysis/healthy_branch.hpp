// The disease-free state along a parameter, also where the healthy species cycle around it.
#pragma once

#include "analysis/parameter_range.hpp"
#include "analysis/special_points.hpp"

#include <map>

namespace epifront {

class HealthyBranch {
public:
  /// `start` is what the study was made with.
  HealthyBranch(Study& study, const std::vector<Expr>& start, ParameterRange& range);

  struct Point {
    Vector state;
    /// The healthy species spiral away from it. It has no R0, since an infection meets their cycles instead.
    bool is_cycling = false;
  };
  /// Sets the parameter, and gives where the model settles, or else the equilibrium that it cycles around.
  /// Throws NoAnswer if there is neither.
  Point at(double value);

  /// The Hopf and branch points of the healthy species among these rising values.
  std::vector<BranchPoint> special_points(const std::vector<double>& values);

private:
  [[nodiscard]] Subsystem healthy_part() const;
  [[nodiscard]] Vector causes() const;
  [[nodiscard]] std::optional<Point> unchanged() const;
  [[nodiscard]] std::optional<Point> between_neighbours(double value) const;
  [[nodiscard]] std::vector<Vector> guesses(const Subsystem& healthy, double value) const;
  [[nodiscard]] Point find(double value) const;
  Point remembered(double value);
  void search_between(double low, double high, std::vector<BranchPoint>& points);
  std::optional<ModeCount> modes_near(const Vector& guess, double value);
  void locate(std::pair<double, double> values, const ModeCount& lower, const ModeCount& higher,
              double first_gap, std::vector<BranchPoint>& points);

  Study& study_;
  ParameterRange& range_;
  Indices deciding_inputs_; ///< Those that the state depends on.
  bool is_uniform_;         ///< Whether none of those varies in space or time.
  std::map<double, Answer<Point>> known_;
  Vector last_causes_; ///< The values of the deciding inputs where `last_` was found.
  Point last_;
};

} // namespace epifront
