#include "studies/run/site.hpp"

#include "models/tape.hpp"
#include "studies/runtime.hpp"

namespace epifront {
namespace {

int ranks_with_cells(const Grid& grid, int available) {
  const auto [along_x, along_y] = choose_layout(grid, available);
  return along_x * along_y;
}

} // namespace

Site::Site(const Case& problem, Ranks ranks)
    : ranks_(std::move(ranks)), ranks_used_(ranks_with_cells(problem.grid, ranks_.size())),
      mask_(problem.mask.expr) {
  const bool has_cells = ranks_.rank() < ranks_used_;
  const Ranks group = ranks_.split(has_cells ? 0 : 1);
  ranks_.together([&] {
    if (!has_cells) return;
    require_petsc();
    landscape_ = std::make_unique<const Landscape>(problem, group);
  });
}

bool Site::serves(const Case& problem) const {
  return same_expression(mask_, problem.mask.expr);
}

void Site::work(const std::function<void(const Landscape&)>& task) const {
  ranks_.together([&] {
    if (landscape_) task(*landscape_);
  });
}

} // namespace epifront
