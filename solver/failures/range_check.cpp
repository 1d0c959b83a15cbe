#include "solver/failures/range_check.hpp"

#include "solver/cells/cell_program.hpp"
#include "solver/steps/timeline.hpp"

#include <algorithm>
#include <fmt/format.h>

namespace epifront {
namespace {

/// An expression that touches its bound, as 1 + sin(t) does, may pass it by round-off.
bool is_within_range(const Parameter& quantity, double value) {
  constexpr double round_off = 1e-15;
  return quantity.admits(value) ||
         std::abs(value - std::clamp(value, quantity.lowest, quantity.highest)) < round_off;
}

} // namespace

RangeCheck::RangeCheck(const Model& model, const Equations& equations, double start)
    : quantities_(model.parameters), start_(start) {
  const std::vector<Expr> values = model.parameter_values();
  for (std::size_t p = 0; p < values.size(); ++p)
    quantities_[p].value.expr = values[p];
  for (const Species& species : equations.species) {
    quantities_.push_back({"the diffusion of " + species.name, "", "", species.diffusion, 0});
    for (const Formula& drift : species.advection)
      quantities_.push_back({"the advection of " + species.name, "", "", drift});
    for (const auto& [signal, sensitivity] : species.taxis)
      for (const Formula& formula : {signal, sensitivity})
        quantities_.push_back({"the taxis of " + species.name, "", "", formula});
  }
  std::erase_if(quantities_, [](const Parameter& each) {
    const Expr& value = each.value.expr; // The run itself watches what depends on the species.
    return value.uses(Symbol::Kind::species) || (value.is_constant() && each.admits(value.constant()));
  });
}

void RangeCheck::before_run(Environment& environment, double end) const {
  std::vector<Expr> exprs;
  exprs.reserve(quantities_.size());
  for (const Parameter& quantity : quantities_)
    exprs.push_back(quantity.value.expr);
  for (const double t : Timeline(exprs, environment.series()).extreme_times(start_, end))
    check_at(environment, t, t == start_ ? Scope::all : Scope::time_dependent);
}

/// With the place, the time and the rows of data at which the quantity has its value.
InputError RangeCheck::refusal(const Environment& environment, const Parameter& quantity, double value,
                               std::array<int, 2> local_cell) const {
  const Expr& expr = quantity.value.expr;
  const double t = environment.clock(Symbol::time());
  const bool time_matters = expr.varies_in_time() || t != start_;
  std::string text = quantity.refusal(value);
  if (expr.varies_in_space()) text += environment.domain().describe_cell(local_cell[0], local_cell[1]);
  if (time_matters) text += fmt::format(" when t = {:.6g}", t);
  for (const Symbol symbol : symbols_in({&expr, 1}))
    if (symbol.kind == Symbol::Kind::series)
      text += ", with the row at " + environment.series()[symbol.index].row_at(t).label();
  return {quantity.value.where, text, time_matters ? std::optional(t) : std::nullopt};
}

void RangeCheck::check_at(Environment& environment, double t, Scope scope) const {
  const Domain& domain = environment.domain();
  environment.stop_at(t);
  for (const Parameter& quantity : quantities_) {
    const Expr& expr = quantity.value.expr;
    if (scope != Scope::all && !expr.varies_in_time()) continue;
    CellProgram program(environment, {&expr, 1});
    program.prepare();
    Planes row(1, domain.columns(), 1);
    domain.ranks().together([&] {
      for (int j = 0; j < (expr.varies_in_space() ? domain.rows() : 1); ++j) {
        program.run(nullptr, j, row, 0);
        for (int i = 0; i < domain.columns(); ++i) {
          const double value = row.row(0, 0)[i];
          if (!is_within_range(quantity, value) && (!expr.varies_in_space() || domain.is_active(i, j)))
            throw refusal(environment, quantity, value, {i, j});
        }
      }
    });
  }
}

} // namespace epifront
