#include "analysis/presence.hpp"

#include "analysis/index_sets.hpp"
#include "analysis/seeds.hpp"
#include "analysis/subsystem.hpp"

#include <algorithm>

namespace epifront {
namespace {

Indices with_member(Indices set, std::size_t species) {
  const auto place = std::ranges::lower_bound(set, species);
  if (place == set.end() || *place != species) set.insert(place, species);
  return set;
}

class SetFinder {
public:
  SetFinder(const Dynamics& dynamics, const Vector& start)
      : dynamics_(dynamics), whole_(Subsystem::whole(dynamics, start)), sizes_(typical_sizes(start)) {
    if (!dynamics.infected().empty()) needs_.push_back(dynamics.infected());
    for (const auto& weights : whole_.conserved().rowwise())
      need_a_member_of(weights.transpose());
    for (const std::size_t s : whole_.free())
      if (!dynamics.model().species[s].nonnegative) always_.push_back(s);
  }

  /// From the smallest up, or nothing if there are too many.
  [[nodiscard]] std::optional<std::vector<Indices>> every_set() const {
    constexpr double most_sets = 512;
    constexpr std::size_t most_tried = 2048;
    std::vector<Indices> tried{closure(always_)};
    std::vector<Indices> sets;
    for (std::size_t next = 0; next < tried.size(); ++next) {
      const Indices set = tried[next];
      const auto unmet =
          std::ranges::find_if(needs_, [&](const Indices& need) { return !share_a_species(set, need); });
      if (unmet == needs_.end() && is_defined(set)) sets.push_back(set);
      for (const std::size_t s : unmet == needs_.end() ? whole_.free() : *unmet)
        if (!std::ranges::binary_search(set, s)) add_once(tried, closure(with_member(set, s)));
      if (tried.size() > most_tried ||
          static_cast<double>(sets.size()) > most_sets * search_effort(dynamics_))
        return std::nullopt;
    }
    return sets;
  }

  [[nodiscard]] std::vector<Indices> main_sets() const {
    const Vector start = without_infection(dynamics_, whole_.start());
    Indices healthy = always_;
    for (const std::size_t s : whole_.free())
      if (start[s] != 0) healthy = with_member(healthy, s);
    std::vector<Indices> sets;
    Indices with_all = healthy;
    for (const std::size_t s : dynamics_.infected()) {
      add_once(sets, closure(with_member(healthy, s)));
      with_all = with_member(with_all, s);
    }
    add_once(sets, closure(with_all));
    return sets;
  }

private:
  static constexpr int sample_count = 3;

  static void add_once(std::vector<Indices>& sets, Indices set) {
    if (std::ranges::count(sets, set) == 0) sets.push_back(std::move(set));
  }

  /// A total that is not zero needs one of its species.
  void need_a_member_of(const Vector& weights) {
    constexpr double sum_round_off = 1e-12;
    const Vector parts = weights.cwiseProduct(part(whole_.start(), whole_.free()));
    if (!(std::abs(parts.sum()) > sum_round_off * parts.lpNorm<1>())) return;
    Indices& members = needs_.emplace_back();
    for (std::size_t k = 0; k < whole_.free().size(); ++k)
      if (weights[k] != 0) members.push_back(whole_.free()[k]);
  }

  /// The set at its typical sizes for sample 0, and otherwise far below or above them, in no special ratio.
  [[nodiscard]] Vector sample_state(const Indices& set, int sample) const {
    constexpr double irrational = 0.7548776662466927;
    constexpr double least_share = 0.1;
    constexpr double well_above = 8;
    const std::array<double, sample_count + 1> scales{0, 1 / (well_above * static_cast<double>(set.size())),
                                                      1, well_above};
    Vector state = Vector::Zero(sizes_.size());
    for (const std::size_t s : set) {
      const double share = std::fmod(irrational * static_cast<double>((1 + s) * (1 + sample)), 1.0);
      state[s] = sizes_[s] * (sample == 0 ? 1 : scales[sample] * std::lerp(least_share, 1.0, share));
    }
    return state;
  }

  /// An empty group makes I/N a 0/0, which would hide what else feeds a species. Such a rate is taken with a
  /// trace of the healthy species instead.
  [[nodiscard]] Vector feeding_at(Vector state) const {
    constexpr double trace = 1e-100;
    constexpr double more_than_traces_give = 1e-50;
    Vector rates = dynamics_.rates(state);
    if (!rates.hasNaN()) return rates;
    for (std::size_t s = 0; s < dynamics_.size(); ++s)
      if (state[s] == 0 && !dynamics_.model().species[s].infected) state[s] = trace;
    const Vector with_traces = dynamics_.rates(state);
    for (Eigen::Index s = 0; s < rates.size(); ++s)
      if (std::isnan(rates[s]) && std::abs(with_traces[s]) > more_than_traces_give) rates[s] = with_traces[s];
    return rates;
  }

  /// The species that are present once these are.
  [[nodiscard]] Indices closure(Indices set) const {
    for (std::size_t before = SIZE_MAX; set.size() != before && set.size() < whole_.free().size();) {
      before = set.size();
      for (int sample = 0; sample <= sample_count; ++sample) {
        const Vector rates = feeding_at(sample_state(set, sample));
        for (const std::size_t s : whole_.free())
          if (std::abs(rates[s]) > 0) set = with_member(std::move(set), s);
      }
    }
    return set;
  }

  /// Whether the equations have a value with only these species present.
  [[nodiscard]] bool is_defined(const Indices& set) const {
    for (int sample = 0; sample <= sample_count; ++sample)
      if (!part(dynamics_.rates(sample_state(set, sample)), whole_.free()).hasNaN()) return true;
    return set.size() == whole_.free().size();
  }

  const Dynamics& dynamics_;
  Subsystem whole_;
  Vector sizes_;
  Indices always_;
  std::vector<Indices> needs_; ///< A set must have a member of each.
};

} // namespace

PresentSets present_sets(const Dynamics& dynamics, const Vector& start) {
  const SetFinder finder(dynamics, start);
  if (std::optional<std::vector<Indices>> sets = finder.every_set()) return {.sets = std::move(*sets)};
  return {.sets = finder.main_sets(), .is_every_set = false};
}

double search_effort(const Dynamics& dynamics) {
  // A Newton step costs at least the square of the number of species.
  constexpr double most_species_at_full_effort = 20;
  return std::min(1.0, std::pow(most_species_at_full_effort / static_cast<double>(dynamics.size()), 2));
}

} // namespace epifront
