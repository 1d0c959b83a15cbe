// What expressions see besides the species: the place, the time, and values stored for cells or for times.
#pragma once

#include "solver/land/landscape.hpp"

#include <deque>

namespace epifront {

/// Which of some quantities to work out or to check again.
enum class Scope : std::uint8_t { time_dependent, all };

/// Its fields are the landscape's rasters, then the `adjustable` ones that events set, then the mask, and
/// then those that `hoist` adds.
class Environment {
public:
  /// Times closer than `time_scale` 1e-13 count as the same, as do those within 1e-13 of their own size.
  Environment(const Landscape& landscape, std::span<const Series> series, std::size_t adjustable,
              double time_scale);

  [[nodiscard]] const Domain& domain() const { return landscape_.domain; }
  [[nodiscard]] std::span<const Series> series() const { return series_; }

  /// The least gap between two times near `t` that are told apart.
  [[nodiscard]] double resolution(double t) const;
  /// No rule that shortens a step from `t` goes on below this.
  [[nodiscard]] double shortest_step(double t) const {
    constexpr double resolutions = 100;
    return resolutions * resolution(t);
  }
  /// Keeps the clock just inside a step, so that a jump at either end is seen from the step's own side.
  /// It reads the slices of dated rasters, and is then collective.
  void begin_step(double start, double end);
  /// A Rosenbrock stage also gives the weight that it puts on time derivatives; see `time_slopes`.
  void set_time(double t, double slope_weight = 0);
  /// Sets the clock to exactly `t`, outside any step. Collective likewise.
  void stop_at(double t);
  /// The value of a symbol of the kind `time`, `series` or `mean`.
  [[nodiscard]] double clock(Symbol symbol) const;
  /// The slices of a symbol of the kind `dated_field`, and how they blend at the clock's time.
  [[nodiscard]] std::pair<const SlicePair*, SlicePair::Blend> dated(Symbol symbol) const;
  /// For Means to fill.
  std::vector<double>& means() { return means_; }
  /// Takes their present values as those at the start of the step.
  void hold_means() { means_at_start_ = means_; }

  /// The expressions with the time and the means held at the start of the step.
  [[nodiscard]] std::vector<Expr> at_step_start(std::span<const Expr> exprs) const;
  /// Their time derivatives at the start of the step, times the slope weight.
  [[nodiscard]] std::vector<Expr> time_slopes(std::span<const Expr> exprs) const;
  /// 1 in the domain, and 0 in the cells that the mask leaves out.
  [[nodiscard]] Expr inside() const;
  /// The expressions inside the domain, and 0 in the cells that the mask leaves out.
  [[nodiscard]] std::vector<Expr> masked(std::vector<Expr> exprs) const;

  /// Replaces each part that varies in space alone by a stored field, so that it is computed once.
  std::vector<Expr> hoist(std::span<const Expr> exprs);
  [[nodiscard]] const Planes& field(std::size_t index) const;
  /// After changing these, call `refresh`.
  std::span<Planes> adjustable() { return adjustable_; }
  void refresh();

private:
  struct Hoisted {
    Expr expr;
    Planes values;
  };

  [[nodiscard]] std::size_t mask_index() const { return landscape_.rasters.size() + adjustable_.size(); }
  void compute(Hoisted& field) const;

  const Landscape& landscape_;
  std::span<const Series> series_;
  double time_scale_;
  double earliest_ = 0;
  double latest_ = 0;
  double now_ = 0;
  double slope_weight_ = 0;
  std::vector<Planes> adjustable_;
  std::deque<Hoisted> hoisted_;
  std::vector<SlicePair> slices_;
  std::vector<double> means_;
  std::vector<double> means_at_start_;
};

} // namespace epifront
