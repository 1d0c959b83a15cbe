// Whether a case has seasons, a landscape, both or neither, and the case on which they are analysed.
#pragma once

#include "inputs/case.hpp"
#include "parallel/ranks.hpp"

namespace epifront {

/// Whether no values of its parameters could give the case seasons or a landscape. It costs little.
bool is_plainly_uniform(const Case& problem);

/// Throws InputError where the case states a period that its expressions do not have.
void check_periods(const Case& problem);

struct Setting {
  /// Whether wind against closed sides or a mask makes a landscape of land that is otherwise uniform. Such
  /// sides mostly stand for more of the same land.
  enum class Walls : std::uint8_t { ignored, felt };

  /// Collective; throws InputError for a stated period that is wrong.
  Setting(const Case& original, const Ranks& ranks, Walls walls = Walls::ignored);

  /// "uniform", "seasonal", "landscape" or "both".
  [[nodiscard]] std::string name() const;
  [[nodiscard]] bool is_uniform() const { return !varies_in_time && !varies_in_space; }
  /// Whether a front can run along an axis for ever, through land that repeats or does not vary.
  [[nodiscard]] bool is_endless_along(int axis) const;
  [[nodiscard]] bool is_endless() const { return is_endless_along(0) || is_endless_along(1); }
  /// A uniform setting as seasons that do not change, so that it can stand in a row with others.
  [[nodiscard]] Setting as_steady_season() const;

  /// Without one-off events, for one period, and on one patch. Without a landscape it has no mesh.
  Case problem;
  bool varies_in_time = false;
  bool varies_in_space = false;
  /// Whether only the sides, or the start in a small part, vary. The land between has the speeds of uniform
  /// land.
  bool is_mostly_uniform = false;
  bool has_residents = false; ///< Whether infections stand among its healthy species; see contest.hpp.
  std::optional<double> time_period;
  std::string obstacle; ///< Why what varies in time has no period. Nothing can then be analysed.
};

} // namespace epifront
