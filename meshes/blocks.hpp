// A domain's values gathered into blocks of cells, few enough for every rank to hold.
#pragma once

#include "meshes/domain.hpp"

namespace epifront {

/// The same extent in at most about `most_cells`, with the cells' shape kept where an axis has enough of
/// them.
Grid coarsened(const Grid& grid, std::int64_t most_cells);

/// Results go row by row, with 0 for a block that lies wholly outside the mask. Collective throughout.
class Blocks {
public:
  /// `blocks` has the domain's extent, and no more cells along either axis. With `refinement`, squares of
  /// that many cells a side stay together, so that the blocks are those of the grid that was refined.
  Blocks(const Domain& domain, const Grid& blocks, int refinement = 1);

  /// The number of cells of the domain in each block.
  [[nodiscard]] const std::vector<double>& counts() const { return counts_; }
  [[nodiscard]] std::vector<double> means(const Planes& planes, std::size_t plane) const;
  /// The value in the one cell that stands for each block: at first, its last.
  [[nodiscard]] std::vector<double> samples(const Planes& planes, std::size_t plane) const;
  /// That cell of each block. For a block outside the mask it is the grid's first.
  [[nodiscard]] std::vector<GlobalCell> sampled_cells() const;
  /// Lets the cells with the lowest and the highest value stand for their blocks, unless the samples already
  /// come near both. A pond of one cell is then among the samples.
  void sample_extremes_of(const Planes& planes, std::size_t plane);

private:
  /// Calls `function` with the block and the local indices of each of this rank's cells in the domain.
  template <class Function>
  void for_each_cell(const Function& function) const;
  /// Of the cells that pass a test, the last in each block stands for it.
  template <class Test>
  void prefer(const Test& test);

  const Domain& domain_;
  std::array<std::vector<std::size_t>, 2>
      offsets_; ///< A cell's block is the sum of those of its column and row.
  std::vector<double> counts_;
  std::vector<double> sampled_; ///< The global index of the cell that stands for each block.
};

} // namespace epifront
