// What expressions see besides the species: the place, the time, and values stored for each cell.
#pragma once

#include "meshes/domain.hpp"
#include "models/expression.hpp"

#include <deque>

namespace epifront {

class Environment {
public:
  /// Times closer than `time_scale` 1e-13 count as the same, as do those within 1e-13 of their own size.
  Environment(const Domain& domain, double time_scale);

  [[nodiscard]] const Domain& domain() const { return domain_; }

  /// The least gap between two times near `t` that are told apart.
  [[nodiscard]] double resolution(double t) const;
  /// Keeps the clock just inside a step, so that a jump at either end is seen from the step's own side.
  void begin_step(double start, double end);
  /// A Rosenbrock stage also gives the weight that it puts on time derivatives; see `drift`.
  void set_time(double t, double slope_weight = 0);
  /// Sets the clock to exactly `t`, outside any step.
  void stop_at(double t);

  /// The symbols whose values the clock sets, and those values.
  [[nodiscard]] const std::vector<Symbol>& clock_symbols() const { return clock_symbols_; }
  [[nodiscard]] const std::vector<double>& clock() const { return clock_; }

  /// The expressions with the time held at the start of the step.
  [[nodiscard]] std::vector<Expr> at_step_start(std::span<const Expr> exprs) const;
  /// Their time derivatives at the start of the step, times the slope weight.
  [[nodiscard]] std::vector<Expr> drift(std::span<const Expr> exprs) const;

  /// Replaces each part that varies in space alone by a stored field, so that it is computed once.
  std::vector<Expr> hoist(std::span<const Expr> exprs);
  [[nodiscard]] const Planes& field(std::size_t index) const { return fields_[index].values; }

private:
  struct Field {
    Expr expr;
    Planes values;
  };

  void compute(Field& field) const;

  const Domain& domain_;
  double time_scale_;
  double earliest_ = 0;
  double latest_ = 0;
  std::vector<Symbol> clock_symbols_;
  std::vector<double> clock_;
  std::deque<Field> fields_;
};

} // namespace epifront
