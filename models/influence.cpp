#include "models/influence.hpp"

namespace epifront {

Influence::Influence(std::span<const Expr> rates) : size_(rates.size()), reaches_(size_ * size_) {
  for (std::size_t to = 0; to < size_; ++to)
    for (const std::size_t from : species_in(rates[to]))
      reaches_[from * size_ + to] = true;
  for (std::size_t via = 0; via < size_; ++via) // Warshall's transitive closure.
    for (std::size_t from = 0; from < size_; ++from)
      for (std::size_t to = 0; reaches(from, via) && to < size_; ++to)
        if (reaches(via, to)) reaches_[from * size_ + to] = true;
}

std::vector<std::size_t> species_in(const Expr& expr) {
  std::vector<std::size_t> indices;
  for (const Symbol symbol : symbols_in({&expr, 1}))
    if (symbol.kind == Symbol::Kind::species) indices.push_back(symbol.index);
  return indices;
}

bool acts_on_its_signal(const Species& mover, std::size_t index, const Influence& influence) {
  for (const Taxis& taxis : mover.taxis)
    for (const std::size_t read : species_in(taxis.signal.expr))
      if (read == index || influence.reaches(index, read)) return true;
  return false;
}

} // namespace epifront
