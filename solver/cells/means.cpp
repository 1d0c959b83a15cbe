#include "solver/cells/means.hpp"

#include <numeric>

namespace epifront {

Means::Means(Environment& environment, const Equations& equations)
    : environment_(environment), equations_(equations) {
  const std::vector<Equations::Mean>& means = equations.means;
  if (means.empty()) return;
  row_ = Planes(means.size(), environment.domain().columns(), 1);
  environment.means().resize(means.size());
  for (std::size_t first = 0; first < means.size();) {
    std::vector<Expr> exprs{means[first].of};
    for (std::size_t k = first + 1;
         k < means.size() && k != equations.means_of_rates && !means[k].of.uses(Symbol::Kind::mean); ++k)
      exprs.push_back(means[k].of);
    batches_.push_back(
        {first, exprs.size(),
         CellProgram(environment, environment.masked(environment.hoist(equations.with_safe_roots(exprs))))});
    first += exprs.size();
  }
}

void Means::take(const Planes& values, Of which) {
  const Domain& domain = environment_.domain();
  for (Batch& batch : batches_) {
    if (which == Of::rates && batch.first >= equations_.means_of_rates) return;
    const std::span<double> sums(environment_.means().data() + batch.first, batch.count);
    std::vector<long double> own(batch.count);
    batch.program.prepare();
    for (int j = 0; j < domain.rows(); ++j) {
      batch.program.run(&values, j, row_, 0);
      for (std::size_t k = 0; k < batch.count; ++k)
        own[k] += std::reduce(row_.cells(k, 0).begin(), row_.cells(k, 0).end());
    }
    std::ranges::copy(own, sums.begin());
    domain.ranks().sum(sums);
    for (std::size_t k = 0; k < batch.count; ++k)
      sums[k] /=
          static_cast<double>(equations_.means[batch.first + k].is_over_grid ? domain.grid().cell_count()
                                                                             : domain.active_cells());
  }
}

} // namespace epifront
