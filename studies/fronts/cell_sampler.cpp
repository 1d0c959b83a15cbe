#include "studies/fronts/cell_sampler.hpp"

#include "postprocess/frame.hpp"

#include <numbers>

namespace epifront {
namespace {

constexpr int samples_of_a_spell = 32;

bool is_stored(Symbol symbol) {
  return symbol.kind != Symbol::Kind::time && symbol.kind != Symbol::Kind::series &&
         symbol.kind != Symbol::Kind::coordinate;
}

/// A place in the n-th of the spell's equal parts. Their middles could all meet a daily wind at one hour.
double sample_share(int n) {
  return (n + std::fmod(0.5 + n * n * std::numbers::phi, 1.0)) / samples_of_a_spell;
}

} // namespace

CellSampler::CellSampler(const Case& problem, const Domain& domain, const std::vector<Expr>& exprs)
    : problem_(problem), domain_(domain), symbols_(listed_symbols(exprs)), tape_(exprs, symbols_),
      varies_in_time_(std::ranges::any_of(exprs, &Expr::varies_in_time)) {
  for (const Symbol symbol : symbols_)
    if (is_stored(symbol)) stored_.emplace_back(symbol);
}

void CellSampler::move_to(std::span<const GlobalCell> cells, Simulation& simulation) {
  if (simulation.time() == read_at_ && std::ranges::equal(cells, cells_)) return;
  read_at_ = simulation.time();
  cells_.assign(cells.begin(), cells.end());
  if (stored_.empty()) return;
  const Planes planes = simulation.evaluate(stored_);
  std::vector<Field> fields(stored_.size());
  for (std::size_t plane = 0; plane < fields.size(); ++plane)
    fields[plane] = {"", &planes, plane};
  stored_values_ = values_at(domain_, fields, cells);
}

Vector CellSampler::at(std::size_t k, double t) {
  std::size_t next_stored = k * stored_.size();
  auto input = tape_.inputs().begin();
  for (const Symbol symbol : symbols_) {
    if (is_stored(symbol))
      *input++ = stored_values_[next_stored++];
    else if (symbol.kind == Symbol::Kind::coordinate)
      *input++ = domain_.grid().axes[symbol.index].centre(cells_[k][symbol.index]);
    else
      *input++ = symbol.kind == Symbol::Kind::series ? problem_.series[symbol.index].value(t) : t;
  }
  Vector values(tape_.output_steps().size());
  tape_.evaluate({values.data(), tape_.output_steps().size()});
  return values;
}

std::vector<Vector> CellSampler::over(std::size_t k, Spell spell) {
  std::vector<Vector> samples(varies_in_time_ ? samples_of_a_spell : 1);
  for (int n = 0; n < std::ssize(samples); ++n)
    samples[n] = at(k, std::lerp(spell.from, spell.to, sample_share(n)));
  return samples;
}

} // namespace epifront
