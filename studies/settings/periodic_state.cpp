#include "studies/settings/periodic_state.hpp"

#include "models/influence.hpp"
#include "studies/settings/repetition.hpp"

#include <deque>

namespace epifront {
namespace {

constexpr const char* never_repeats =
    "the species that a small infection would meet do not come to repeat with "
    "the period: they keep growing, or have a rhythm of their own";

/// Measures each quantity against the largest that it has been.
class Yardstick {
public:
  Yardstick(const Ranks& ranks, std::size_t width) : ranks_(ranks), sizes_(width) {}

  void include(const CellValues& values) {
    const std::vector<double> largest = largest_magnitudes(ranks_, values, sizes_.size());
    for (std::size_t k = 0; k < sizes_.size(); ++k)
      sizes_[k] = std::max(sizes_[k], largest[k]);
    if (std::isinf(std::ranges::max(sizes_))) throw NoAnswer(never_repeats);
  }

  [[nodiscard]] double size_at(std::size_t entry) const { return sizes_[entry % sizes_.size()]; }

  [[nodiscard]] CellValues difference(const CellValues& a, const CellValues& b) const {
    CellValues shares(a.size());
    for (std::size_t k = 0; k < a.size(); ++k)
      shares[k] = size_at(k) > 0 ? (a[k] - b[k]) / size_at(k) : 0;
    return shares;
  }

  [[nodiscard]] double distance(const CellValues& a, const CellValues& b) const {
    return largest_magnitude(ranks_, difference(a, b));
  }

private:
  const Ranks& ranks_;
  std::vector<double> sizes_;
};

struct Period {
  CellValues start;
  CellValues end;
};

/// The mixture of the periods' ends whose change, as far as that is linear, is least.
CellValues mixture(const std::deque<Period>& periods, const Yardstick& yardstick, const Ranks& ranks) {
  constexpr double least_independence = 1e-12;
  const Period& last = periods.back();
  const CellValues change = yardstick.difference(last.end, last.start);
  const auto count = std::ssize(periods) - 1;
  std::vector<CellValues> columns;
  Vector scales(count);
  for (Eigen::Index k = 0; k < count; ++k) {
    CellValues& column = columns.emplace_back(yardstick.difference(periods[k + 1].end, periods[k + 1].start));
    const CellValues earlier = yardstick.difference(periods[k].end, periods[k].start);
    std::ranges::transform(column, earlier, column.begin(), std::minus());
    scales[k] = scale_to_one(ranks, column);
  }
  Matrix products(count, count);
  Vector right_side(count);
  for (Eigen::Index k = 0; k < count; ++k) {
    right_side[k] = inner_product(ranks, columns[k], change);
    for (Eigen::Index l = 0; l <= k; ++l)
      products(k, l) = products(l, k) = inner_product(ranks, columns[k], columns[l]);
  }
  const Matrix weights = least_squares(products, right_side, least_independence).solution;
  CellValues mixed = last.end;
  for (Eigen::Index k = 0; k < count; ++k)
    for (std::size_t entry = 0; scales[k] > 0 && entry < mixed.size(); ++entry)
      mixed[entry] -= weights(k, 0) / scales[k] * (periods[k + 1].end[entry] - periods[k].end[entry]);
  return mixed;
}

/// Mixing would take a species that is growing from very few back to none, which repeats but does not last.
/// What it leaves just below zero becomes zero.
bool make_acceptable(CellValues& mixed, const Period& last, const Yardstick& yardstick,
                     const LinearRun& run) {
  constexpr double deepest_overshoot = 1e-3;
  const std::vector<bool>& is_nonnegative = run.is_nonnegative();
  bool is_sound = true;
  for (std::size_t k = 0; k < mixed.size(); ++k) {
    if (!is_nonnegative[k % is_nonnegative.size()]) continue;
    const bool is_cut_down = last.start[k] > 0 && last.end[k] > last.start[k] && mixed[k] < last.start[k] / 2;
    is_sound = is_sound && !is_cut_down && mixed[k] >= -deepest_overshoot * yardstick.size_at(k);
    mixed[k] = std::max(mixed[k], 0.0);
  }
  return !run.venue().ranks().any(!is_sound);
}

/// Without species that answer each other, and without events on them, each settles by itself and cannot
/// swing.
bool can_swing(const Case& problem) {
  for (const Event& event : problem.events)
    if (std::ranges::count(event.changes, Symbol::Kind::species,
                           [](const auto& each) { return each.target.kind; }) > 0)
      return true;
  const std::vector<Expr> rates = problem.model.rates();
  const Influence influence(rates);
  for (std::size_t a = 0; a < rates.size(); ++a)
    for (std::size_t b = 0; b < a; ++b)
      if (influence.share_a_loop(a, b)) return true;
  return false;
}

/// Whether a species grows back from a trough, however few it is beside its size.
bool is_recovering(const Period& period, const LinearRun& run) {
  constexpr double sure_growth = 1.01;
  const std::size_t width = run.is_nonnegative().size();
  const std::vector<double> before = largest_magnitudes(run.venue().ranks(), period.start, width);
  const std::vector<double> after = largest_magnitudes(run.venue().ranks(), period.end, width);
  for (std::size_t k = 0; k < width; ++k)
    if (run.is_nonnegative()[k] && after[k] > sure_growth * before[k]) return true;
  return false;
}

} // namespace

CellValues settle_into_cycle(LinearRun& run, double tolerance) {
  constexpr int most_periods = 200;
  constexpr std::size_t periods_mixed = 7;
  constexpr double round_off = 1e-14;
  const Ranks& ranks = run.venue().ranks();
  if (run.is_nonnegative().empty()) return {};
  Yardstick yardstick(ranks, run.is_nonnegative().size());
  std::deque<Period> periods;
  CellValues state = run.healthy();
  yardstick.include(state);
  double last_change = INFINITY;
  for (int count = 0; count < most_periods; ++count) {
    run.set_healthy(state);
    run.go_through_period();
    const Period& last = periods.emplace_back(Period{std::move(state), run.healthy()});
    yardstick.include(last.end);
    const double change = yardstick.distance(last.end, last.start);
    state = last.end;
    if (change <= tolerance && is_recovering(last, run)) {
      periods.clear();
      continue;
    }
    if (change <= round_off) return state;
    if (periods.size() > periods_mixed) periods.pop_front();
    const bool is_closing_in = change < std::exchange(last_change, change) || change <= tolerance;
    if (periods.size() < 2 || !is_closing_in) continue;
    CellValues mixed = mixture(periods, yardstick, ranks);
    const bool is_acceptable = make_acceptable(mixed, last, yardstick, run);
    const bool has_arrived = change <= tolerance && yardstick.distance(mixed, state) <= tolerance;
    if (is_acceptable)
      state = std::move(mixed);
    else
      periods.erase(periods.begin(), periods.end() - 1);
    if (!has_arrived) continue;
    run.set_healthy(state);
    return state;
  }
  throw NoAnswer(never_repeats);
}

void require_stable_cycle(LinearRun& run, const CellValues& cycle) {
  constexpr double nudge = 1e-6;
  constexpr int periods_in_a_half = 6;
  constexpr double sure_growth = 1.2;
  if (run.is_nonnegative().empty() || !can_swing(run.problem())) return;
  Yardstick yardstick(run.venue().ranks(), run.is_nonnegative().size());
  yardstick.include(cycle);
  CellValues nudged = cycle;
  for (std::size_t k = 0; k < nudged.size(); ++k)
    nudged[k] *= 1 + nudge * spread_share(k % run.is_nonnegative().size(), 0);
  run.set_healthy(nudged);
  std::array<double, 2> furthest{};
  for (double& in_half : furthest) {
    for (int count = 0; count < periods_in_a_half; ++count) {
      run.go_through_period();
      in_half = std::max(in_half, yardstick.distance(run.healthy(), cycle));
    }
  }
  if (furthest[1] > sure_growth * std::max(furthest[0], nudge)) throw NoAnswer(never_repeats);
  run.set_healthy(cycle);
}

} // namespace epifront
