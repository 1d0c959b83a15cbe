#include "solver/range_check.hpp"

#include "solver/cell_program.hpp"
#include "solver/timeline.hpp"

#include <algorithm>
#include <fmt/core.h>

namespace epifront {

RangeCheck::RangeCheck(const Model& model, const Equations& equations) : quantities_(model.parameters) {
  const std::vector<Expr> values = model.parameter_values();
  for (std::size_t p = 0; p < values.size(); ++p)
    quantities_[p].value.expr = values[p];
  for (const Species& species : equations.species) {
    quantities_.push_back({"the diffusion of " + species.name, "", "", species.diffusion, 0});
    for (const Formula& drift : species.advection)
      quantities_.push_back({"the advection of " + species.name, "", "", drift});
  }
  std::erase_if(quantities_, [](const Parameter& each) {
    return each.value.expr.is_constant() && each.admits(each.value.expr.constant());
  });
}

void RangeCheck::before_run(Environment& environment, double start, double end) const {
  std::vector<Expr> exprs;
  exprs.reserve(quantities_.size());
  for (const Parameter& quantity : quantities_)
    exprs.push_back(quantity.value.expr);
  for (const double t : Timeline(exprs).extreme_times(start, end))
    check_at(environment, t, t == start);
}

void RangeCheck::during_run(Environment& environment, double t) const {
  check_at(environment, t, false);
}

void RangeCheck::check_at(Environment& environment, double t, bool all) const {
  const Domain& domain = environment.domain();
  environment.stop_at(t);
  for (const Parameter& quantity : quantities_) {
    const Expr& expr = quantity.value.expr;
    if (!all && !expr.varies_in_time()) continue;
    CellProgram program(environment, {&expr, 1});
    program.prepare();
    Planes row(1, domain.columns(), 1);
    domain.ranks().together([&] {
      for (int j = 0; j < (expr.varies_in_space() ? domain.rows() : 1); ++j) {
        program.run(nullptr, j, row, 0);
        const std::span<const double> cells = row.cells(0, 0);
        // An expression that touches its bound, as 1 + sin(t) does, may pass it by round-off.
        const auto refused = std::ranges::find_if(cells, [&](double value) {
          return !quantity.admits(value) &&
                 !(std::abs(value - std::clamp(value, quantity.lowest, quantity.highest)) < 1e-15);
        });
        if (refused == cells.end()) continue;
        throw InputError(quantity.value.where,
                         quantity.refusal(*refused) +
                             (expr.varies_in_space()
                                  ? domain.describe_cell(static_cast<int>(refused - cells.begin()), j)
                                  : "") +
                             (expr.varies_in_time() ? fmt::format(" when t = {:.6g}", t) : ""));
      }
    });
  }
}

} // namespace epifront
