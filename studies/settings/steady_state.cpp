#include "studies/settings/steady_state.hpp"

namespace epifront {
namespace {

/// Times the fastest rate. A longer step would let round-off move the conserved totals.
constexpr double longest_step = 1e9;

/// Whether Newton's method can be trusted from the start: the species that move have linear equations, and
/// the others already rest.
bool moves_linearly(const Equations& equations) {
  return std::ranges::all_of(equations.moving, [&](std::size_t mover) {
    return std::ranges::all_of(equations.all(), [&](std::size_t s) {
      const Expr slope = derivatives({&equations.sharp_rates[s], 1}, Symbol::species(mover))[0];
      return s == mover ? !slope.uses(Symbol::Kind::species) : slope.is(0);
    });
  });
}

} // namespace

SteadyState::SteadyState(const Case& problem, const Venue& venue, const CellValues& start)
    : none_(problem, {}), ranks_(venue.ranks()), run_(problem, none_, venue, start, {}),
      system_(run_, none_.healthy), values_(start), sizes_(none_.healthy.size()),
      term_sizes_(none_.healthy.size()) {
  const std::vector<Expr> rates = run_.problem().model.rates();
  for (const std::size_t row : none_.healthy)
    for (const std::size_t column : none_.healthy)
      slope_exprs_.push_back(derivatives({&rates[row], 1}, Symbol::species(column))[0]);
  slope_exprs_ = finite_slopes(slope_exprs_);
  if (!none_.healthy.empty()) settle();
}

double SteadyState::linearise() {
  const std::size_t width = system_.width();
  run_.set_healthy(values_);
  rates_ = run_.rates(none_.healthy);
  slopes_ = run_.evaluate(slope_exprs_);
  const std::vector<double> peaks = largest_magnitudes(ranks_, values_, width);
  const std::vector<double> slopes = largest_magnitudes(ranks_, slopes_, width * width);
  const std::vector<double> rates = largest_magnitudes(ranks_, rates_, width);
  const std::vector<double> leaving = system_.leaving_rates();
  double residual = 0;
  for (std::size_t row = 0; row < width; ++row) {
    if (std::isinf(rates[row]))
      throw NoAnswer("without infection, the equations give no finite rate on the way to rest");
    double terms = leaving[row] * peaks[row];
    for (std::size_t column = 0; column < width; ++column)
      terms += slopes[row * width + column] * peaks[column];
    sizes_[row] = std::max(sizes_[row], peaks[row]);
    term_sizes_[row] = std::max({term_sizes_[row], terms, rates[row]});
    fastest_reaction_ = std::max(fastest_reaction_, slopes[row * width + row]);
    fastest_rate_ = std::max({fastest_rate_, fastest_reaction_, leaving[row]});
    if (rates[row] > 0) residual = std::max(residual, rates[row] / term_sizes_[row]);
  }
  if (fastest_rate_ == 0) fastest_rate_ = 1;
  return residual;
}

bool SteadyState::try_step() {
  constexpr double round_off = 1e-9;
  const std::size_t width = system_.width();
  CellValues next = system_.solve(rates_, Orientation::plain);
  bool is_sound = true;
  for (std::size_t k = 0; k < next.size(); ++k) {
    next[k] += values_[k];
    is_sound = is_sound && std::isfinite(next[k]);
    if (!run_.is_nonnegative()[k % width]) continue;
    is_sound = is_sound && next[k] >= -round_off * sizes_[k % width];
    next[k] = std::max(next[k], 0.0);
  }
  if (ranks_.any(!is_sound)) return false;
  values_ = std::move(next);
  return true;
}

void SteadyState::settle() {
  constexpr int most_steps = 300;
  constexpr double step_factor = 4;
  constexpr double gain_with_fresh_slopes = 10;
  constexpr double round_off = 1e-15;
  constexpr double good_enough = 1e-9; // Where it no longer halves: the limiter can stall it.
  double residual = linearise();
  const double longest = longest_step / fastest_rate_;
  const double cautious = 1 / std::max(fastest_reaction_, 1 / longest);
  double step = moves_linearly(run_.simulation().equations()) ? longest : cautious;
  double factored_step = 0;
  for (int count = 0; count < most_steps; ++count) {
    if (residual <= round_off) return;
    run_.venue().heed_interruption();
    if (step != std::exchange(factored_step, step)) system_.factor_step(slopes_, step);
    if (!try_step()) {
      step /= step_factor;
      continue;
    }
    const double before = std::exchange(residual, linearise());
    if (step == longest && residual <= good_enough && residual > before / 2) return;
    if (residual > before / gain_with_fresh_slopes) factored_step = 0;
    step = std::min(step * step_factor, longest);
  }
  throw NoAnswer("without infection, the species never come to rest on this landscape");
}

/// Implicit steps of the adjoint equations. Their sum tends to the inverse of the Jacobian, and what is left
/// of the last belongs to the conserved totals.
SteadyState::Response SteadyState::response_of(const CellValues& gradient) {
  constexpr double step_share = 1e-2;
  constexpr double tolerance = 1e-8;
  constexpr int most_steps = 1000;
  Response response{.by_rates = CellValues(gradient.size()), .by_start = gradient};
  if (none_.healthy.empty()) return response;
  const double step = step_share * longest_step / fastest_rate_;
  system_.factor_step(slopes_, step);
  const double size = largest_magnitude(ranks_, gradient);
  for (int count = 0; count < most_steps; ++count) {
    CellValues change = system_.solve(response.by_start, Orientation::transposed);
    for (std::size_t k = 0; k < change.size(); ++k) {
      response.by_rates[k] += change[k];
      const double left = change[k] / step;
      change[k] = left - std::exchange(response.by_start[k], left);
    }
    if (largest_magnitude(ranks_, change) <= tolerance * size) return response;
  }
  throw NoAnswer("the disease-free state answers a change too slowly to follow");
}

} // namespace epifront
