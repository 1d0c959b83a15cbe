// A case on so few cells that one rank can try it out in little time.
#pragma once

#include "meshes/blocks.hpp"
#include "solver/land/landscape.hpp"

namespace epifront {

/// Each of its cells is a copy of one of the case's, with that cell's place, data and initial state. They are
/// chosen so that the extremes of all that varies over the land are among them, however small a seed or a
/// habitat is. A mesh that is small already stays as it is. Every rank holds the whole miniature.
class Miniature {
public:
  /// `initial` is the starting state on `landscape`. Collective over its ranks.
  Miniature(const Case& problem, const Landscape& landscape, const Planes& initial, std::int64_t most_cells);

  [[nodiscard]] const Case& problem() const { return problem_; }
  [[nodiscard]] const Landscape& landscape() const { return landscape_; }
  [[nodiscard]] Planes starting_state() const { return to_planes(initial_); }

private:
  [[nodiscard]] Planes to_planes(const std::vector<std::vector<double>>& values) const;
  void keep_places(const Landscape& whole, const Blocks& blocks);

  Case problem_;
  Landscape landscape_;
  std::vector<std::vector<double>> initial_;
};

} // namespace epifront
