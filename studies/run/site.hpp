// A case's landscape, on as many of some ranks as its grid has room for. Rank 0 is always among those.
#pragma once

#include "solver/land/landscape.hpp"

namespace epifront {

class Site {
public:
  /// Starts PETSc if need be, and reads the rasters. Collective; throws InputError.
  Site(const Case& problem, Ranks ranks);

  /// Whether it also serves the same case with other values of its parameters, on which a mask may depend.
  [[nodiscard]] bool serves(const Case& problem) const;
  [[nodiscard]] int ranks_used() const { return ranks_used_; }
  /// Null on a rank that has no cells.
  [[nodiscard]] const Landscape* landscape() const { return landscape_.get(); }

  /// Does `task` on the ranks that have cells. The others wait, and share its Error. Collective.
  void work(const std::function<void(const Landscape&)>& task) const;

private:
  Ranks ranks_;
  int ranks_used_;
  Expr mask_;
  std::unique_ptr<const Landscape> landscape_;
};

} // namespace epifront
