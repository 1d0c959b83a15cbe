// The land that a run's front invades, read from its initial state along the lines of measurement.
#pragma once

#include "analysis/land_choice.hpp"
#include "inputs/case.hpp"
#include "postprocess/frame.hpp"

namespace epifront {

class FrontLand {
public:
  /// `start` holds the species in order. The case and the domain must outlive it. Collective.
  FrontLand(const Case& problem, const FrontSettings& settings, const Domain& domain, const Frame& start);

  /// Where the lines cross.
  [[nodiscard]] const std::array<double, 2>& origin() const { return origin_; }
  [[nodiscard]] double peak(std::size_t species) const { return survey_.peaks[species]; }
  /// The species whose initial values give the front its shape.
  [[nodiscard]] std::size_t source() const { return source_; }
  /// The value that the followed species has ahead of the front, if it falls from there to its level.
  [[nodiscard]] std::optional<double> falls_from() const { return top_; }
  /// For a case that gives none: a tenth of the way, or halfway between two stable states.
  [[nodiscard]] double usual_level(std::size_t followed) const;

  [[nodiscard]] const Dynamics& dynamics() const { return *dynamics_; }
  /// Why the model is not the same everywhere and always for the front, or nothing.
  [[nodiscard]] std::string unevenness() const;
  /// What the front invades between two positions, or at the far end. There is nothing if that varies from
  /// place to place. Throws NoAnswer.
  [[nodiscard]] std::optional<InvadedFront> invaded(Direction direction,
                                                    std::optional<std::pair<double, double>> range) const;

private:
  void read_lines(const Frame& start);
  [[nodiscard]] std::optional<double> value_to_fall_from(std::size_t followed) const;
  [[nodiscard]] std::set<std::vector<double>> lands_between(Direction direction, double low,
                                                            double high) const;

  const Domain& domain_;
  std::unique_ptr<Dynamics> dynamics_;
  Invasions invasions_;
  std::size_t source_;
  std::array<double, 2> origin_;
  std::array<std::vector<Vector>, 2> lines_; ///< The initial state at even points along each.
  Survey survey_;
  Outset outset_;
  std::optional<double> top_;
};

} // namespace epifront
