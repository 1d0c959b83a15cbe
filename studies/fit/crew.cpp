#include "studies/fit/crew.hpp"

#include "text/spelling.hpp"
#include "text/stopwatch.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

namespace epifront {
namespace {

constexpr std::int64_t most_cells_for_one_rank = 100'000;

} // namespace

Crew::Crew(const Audience& audience, const Grid& grid)
    : audience_(audience),
      team_(grid.cell_count() > most_cells_for_one_rank ? audience.ranks : Ranks::self()) {}

void Crew::keep(const std::string& key, const Numbers& numbers) {
  team_.on_root([&] { journal_.add(stage_ + key, numbers); });
}

std::vector<Numbers> Crew::share_out(const std::vector<std::string>& keys, double share,
                                     const std::function<Numbers(std::size_t)>& task) {
  const Ranks& ranks = audience_.ranks;
  const auto teams = static_cast<std::size_t>(ranks.size() / team_.size());
  if (!reporter_) reporter_.emplace(audience_, progress_);
  const double first_share = progress_.share;
  std::vector<Numbers> results(keys.size());
  Indices pending;
  for (std::size_t k = 0; k < keys.size(); ++k) {
    if (const Numbers* known = journal_.find(stage_ + keys[k]))
      results[k] = *known;
    else
      pending.push_back(k);
  }
  ranks.together([&] {
    for (std::size_t n = ranks.rank() % teams; n < pending.size(); n += teams) {
      keep(keys[pending[n]], results[pending[n]] = task(pending[n]));
      progress_.share =
          std::max(first_share, std::lerp(first_share, share,
                                          static_cast<double>(n + 1) / static_cast<double>(pending.size())));
      reporter_->report(progress_);
    }
  });
  for (std::size_t n = 0; n < pending.size() && teams > 1; ++n)
    ranks.broadcast(results[pending[n]], static_cast<int>(n % teams));
  progress_.share = std::max(first_share, share);
  return results;
}

Numbers Crew::remembered(const std::function<std::string()>& key, const std::function<Numbers()>& run) {
  constexpr double slow_seconds = 0.05;
  if (const Numbers* known = journal_.is_empty() ? nullptr : journal_.find(stage_ + key())) return *known;
  if (team_.any(audience_.listener.is_stop_due())) throw Interrupted();
  const Stopwatch stopwatch;
  Numbers result = run();
  if (team_.any(stopwatch.seconds() > slow_seconds)) keep(key(), result);
  ++progress_.done;
  if (reporter_) reporter_->report(progress_);
  return result;
}

std::string key_of(const std::string& name, const Vector& numbers) {
  return fmt::format("{} {}", name, fmt::join(numbers.begin(), numbers.end(), " "));
}

} // namespace epifront
