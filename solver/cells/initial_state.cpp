#include "solver/cells/initial_state.hpp"

#include "solver/cells/cell_program.hpp"

#include <algorithm>
#include <cmath>
#include <fmt/format.h>

namespace epifront {
namespace {

/// The base state, a row at a time. It is worked out again only where its inputs change.
class BaseRows {
public:
  BaseRows(const Environment& environment, const BaseState& base, std::size_t species)
      : domain_(environment.domain()), base_(base), program_(environment, base.inputs),
        inputs_(base.inputs.size(), domain_.columns(), 1), states_(species, domain_.columns(), 1) {
    program_.prepare();
  }

  const Planes& row(int local_j) {
    const bool is_even = std::ranges::none_of(base_.inputs, &Expr::varies_in_space);
    if (!base_.state || (is_even && local_j > 0)) return states_;
    program_.run(nullptr, local_j, inputs_, 0);
    std::vector<double> values(inputs_.count());
    for (int i = 0; i < domain_.columns(); ++i) {
      for (std::size_t k = 0; k < values.size(); ++k)
        values[k] = inputs_.row(k, 0)[i];
      if ((is_even || domain_.is_active(i, local_j)) && (state_.empty() || values != last_values_)) {
        state_ = base_.state(values, [&] { return is_even ? "" : domain_.describe_cell(i, local_j); });
        last_values_ = values;
      }
      for (std::size_t s = 0; s < state_.size(); ++s)
        states_.row(s, 0)[i] = state_[s];
    }
    return states_;
  }

private:
  const Domain& domain_;
  const BaseState& base_;
  CellProgram program_;
  Planes inputs_;
  Planes states_;
  std::vector<double> last_values_;
  std::vector<double> state_;
};

void check_row(const Domain& domain, const Species& species, std::span<double> cells, int local_j) {
  for (std::size_t i = 0; i < cells.size(); ++i) {
    double& value = cells[i];
    if (std::isfinite(value) && (value >= 0 || !species.nonnegative)) continue;
    constexpr double round_off = 1e-15; // Of 1 - a - b.
    if (value < 0 && value > -round_off) {
      value = 0;
      continue;
    }
    throw InputError(species.initial.where,
                     fmt::format("{} starts at {:.6g}{}{}", species.name, value,
                                 domain.describe_cell(static_cast<int>(i), local_j),
                                 std::isfinite(value)
                                     ? "; give it 'nonnegative: false' in the model if it may be negative"
                                     : ", which is not a finite number"));
  }
}

} // namespace

Planes initial_state(const Environment& environment, const Equations& equations, const BaseState& base) {
  const Domain& domain = environment.domain();
  std::vector<Expr> values;
  values.reserve(equations.size());
  for (const Species& species : equations.species)
    values.push_back(species.initial.expr);
  CellProgram program(environment, environment.masked(values));
  program.prepare();
  BaseRows base_rows(environment, base, equations.size());
  Planes state = domain.make_planes(equations.size());
  domain.ranks().together([&] {
    for (int j = 0; j < domain.rows(); ++j) {
      program.set_state(base_rows.row(j), 0);
      program.run(nullptr, j, state, j);
      for (std::size_t s = 0; s < equations.size(); ++s)
        check_row(domain, equations.species[s], state.cells(s, j), j);
    }
  });
  return state;
}

} // namespace epifront
