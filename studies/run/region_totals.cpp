#include "studies/run/region_totals.hpp"

#include <fmt/format.h>

namespace epifront {

RegionTotals::RegionTotals(const std::vector<Region>& regions, const Domain& domain)
    : regions_(regions), domain_(domain), shares_(regions.size()) {
  for (std::size_t r = 0; r < regions.size(); ++r)
    for (const auto [i, j, share] :
         regions[r].figure ? cell_shares(*regions[r].figure, domain) : std::vector<CellShare>())
      if (domain.is_active(i, j)) shares_[r].push_back({i, j, std::min(share, 1.0)});
}

void RegionTotals::for_each_share(Simulation& simulation,
                                  const std::function<void(std::size_t, const CellShare&)>& use) const {
  constexpr double round_off = 1e-6; // Shares such as 1 - a - b come from borders that only nearly meet.
  for (std::size_t r = 0; r < regions_.size(); ++r) {
    const Region& region = regions_[r];
    for (const CellShare& cell : shares_[r])
      use(r, cell);
    if (region.figure) continue;
    const Planes shares = simulation.evaluate({&region.share.expr, 1});
    domain_.ranks().together([&] {
      for (int j = 0; j < domain_.rows(); ++j) {
        for (int i = 0; i < domain_.columns(); ++i) {
          const double share = shares.row(0, j)[i];
          if (!(share >= -round_off && share <= 1 + round_off))
            throw InputError(
                region.share.where,
                fmt::format("a region is the share of each cell, from 0 to 1, but this is {:.6g}{}; "
                            "write a condition, as in cover > 0",
                            share, domain_.describe_cell(i, j)));
          if (share != 0) use(r, {i, j, share});
        }
      }
    });
  }
}

std::vector<double> RegionTotals::totals(const Frame& frame, Simulation& simulation) const {
  const std::size_t fields = frame.fields.size();
  std::vector<double> sums(regions_.size() * fields);
  for_each_share(simulation, [&](std::size_t region, const CellShare& cell) {
    for (std::size_t f = 0; f < fields; ++f)
      sums[region * fields + f] += cell.share * frame.fields[f].row(cell.local_j)[cell.local_i];
  });
  if (!sums.empty()) domain_.ranks().sum(sums);
  for (double& sum : sums)
    sum *= domain_.grid().cell_size();
  return sums;
}

std::vector<double> RegionTotals::areas(Simulation& simulation) const {
  std::vector<double> sums(regions_.size());
  for_each_share(simulation, [&](std::size_t region, const CellShare& cell) { sums[region] += cell.share; });
  if (!sums.empty()) domain_.ranks().sum(sums);
  for (double& sum : sums)
    sum *= domain_.grid().cell_size();
  return sums;
}

} // namespace epifront
