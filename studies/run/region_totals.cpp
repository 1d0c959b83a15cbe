#include "studies/run/region_totals.hpp"

#include <fmt/format.h>

namespace epifront {

RegionTotals::RegionTotals(const Case& problem, const Landscape& landscape)
    : problem_(problem), landscape_(landscape), regions_(problem.output.regions), domain_(landscape.domain),
      shares_(regions_.size()) {
  std::vector<double> covered; // By the whole set.
  for (std::size_t r = 0; r < regions_.size(); ++r) {
    const Region& region = regions_[r];
    if (!region.figure) continue;
    const bool shares_out = region.among && !landscape.land_shares.empty();
    if (shares_out && (r == 0 || regions_[r - 1].among != region.among))
      covered = covered_shares(region.among->outline, domain_);
    for (const auto [i, j, share] : cell_shares(*region.figure, domain_)) {
      const std::size_t cell = static_cast<std::size_t>(j) * domain_.columns() + i;
      const double land = shares_out && landscape.land_shares[cell] > 0
                              ? std::max(landscape.land_shares[cell], covered[cell])
                              : 1;
      if (domain_.is_active(i, j)) shares_[r].push_back({i, j, std::min(share / land, 1.0)});
    }
  }
}

std::vector<double> RegionTotals::fingerprints() const {
  std::vector<double> sums(regions_.size());
  for (std::size_t r = 0; r < regions_.size(); ++r) {
    double of_name = 1;
    for (const unsigned char letter : regions_[r].name)
      of_name = fingerprint_weight(of_name * letter);
    for (const auto [i, j, share] : shares_[r])
      sums[r] += of_name * fingerprint_weight(domain_.global_number(i, j)) * share;
  }
  if (!sums.empty()) domain_.ranks().sum(sums);
  return sums;
}

/// Far more than a tenth is no accident of the borders: the features are then meant to be a part.
std::optional<std::string> RegionTotals::warning_of_counts_left_out(std::size_t first_of_set) const {
  constexpr double least_share = 1e-3;
  constexpr double most_share = 0.1;
  const auto counts = std::ranges::find_if(problem_.rasters, [](const RasterData& data) {
    return keeps_total(data.map().resample) && !data.timetable;
  });
  if (counts == problem_.rasters.end()) return std::nullopt;
  const std::size_t k = counts - problem_.rasters.begin();
  double held = 0;
  for (std::size_t r = first_of_set; r < regions_.size() && regions_[r].among == regions_[first_of_set].among;
       ++r)
    for (const auto [i, j, share] : shares_[r])
      held += share * landscape_.rasters[k].row(0, j)[i];
  const double left_out = 1 - domain_.ranks().sum(held) /
                                  (landscape_.figures[k].mean * static_cast<double>(domain_.active_cells()));
  if (!(left_out > least_share && left_out < most_share)) return std::nullopt;
  return diagnostic(regions_[first_of_set].share.where, "warning",
                    fmt::format("{:.2g}% of '{}' in the domain lies in none of these regions, so their "
                                "totals are that much short of the whole",
                                100 * left_out, counts->name));
}

std::vector<std::string> RegionTotals::warnings(Simulation& simulation) const {
  const std::vector<double> sizes = areas(simulation);
  std::vector<std::string> lines;
  std::vector<const Region*> empty;
  for (std::size_t r = 0; r < regions_.size(); ++r) {
    const Region& region = regions_[r];
    if (sizes[r] == 0 && !region.share.expr.uses(Symbol::Kind::species)) empty.push_back(&region);
    if (region.among && (r == 0 || regions_[r - 1].among != region.among))
      if (const std::optional<std::string> warning = warning_of_counts_left_out(r)) lines.push_back(*warning);
  }
  if (!empty.empty())
    lines.push_back(
        diagnostic(empty[0]->share.where, "warning",
                   fmt::format("no cell of the domain is in the region '{}'{} at the start", empty[0]->name,
                               empty.size() > 1 ? fmt::format(", or in {} more,", empty.size() - 1) : "")));
  return lines;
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
