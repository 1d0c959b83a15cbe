// A case's equations with the parameters' values put in, which is how the solver sees them.
#pragma once

#include "inputs/case.hpp"
#include "models/switches.hpp"

namespace epifront {

struct Equations {
  explicit Equations(const Case& problem) : Equations(problem, problem.solver) {}
  /// The tolerance in `settings` says how closely switches and roots are followed.
  Equations(const Case& problem, const SolverSettings& settings);

  [[nodiscard]] std::size_t size() const { return species.size(); }
  /// 0, 1, ... for every species.
  [[nodiscard]] std::vector<std::size_t> all() const;
  /// Expressions in the model's terms, made ready for the solver as the equations were. Switches stay sharp.
  [[nodiscard]] std::vector<Expr> prepared(std::span<const Expr> exprs) const;
  /// For those without parameters.
  [[nodiscard]] std::vector<Expr> with_safe_roots(std::span<const Expr> exprs) const;

  /// Whether a species has taxis, or a diffusion, a drift or a flux at a side that depends on the species.
  [[nodiscard]] bool responds(std::size_t s) const;
  /// Whether any does, or any rate has a mean or borrows a movement.
  [[nodiscard]] bool reads_across_cells() const;
  /// For each species, a sum of all that its change depends on.
  [[nodiscard]] std::vector<Expr> rates_with_movement() const;

  Model model; ///< With the parameters that events set in terms of stored fields.
  std::vector<Species>
      species; ///< The model's, then one for each cumulative total. Their rates are as written.
  std::vector<Sides> boundaries;
  std::vector<Expr> sharp_rates; ///< With the switches as they are written.
  SwitchedRates switched;
  std::vector<Expr> rates;         ///< What is integrated: with each switch spread over its layer.
  std::vector<std::size_t> moving; ///< The species that diffuse, drift or cross a boundary on this grid.
  std::vector<BorrowedMovement> borrowed;
  std::vector<std::size_t> infected;
  /// The species from this one on stand for parameters. On faces and sides they count as those do.
  std::size_t first_stand_in;

  /// Symbol::mean(k) stands for the k-th. One that is inside another comes before it.
  struct Mean {
    Expr of;
    bool is_over_grid = false;
  };
  std::vector<Mean> means;
  std::size_t means_of_rates = 0; ///< They come first, and those of events and outputs follow.
  /// The species that such movement or means read, with those that move. Each stage of a step needs them
  /// whole.
  std::vector<std::size_t> staged;

private:
  void bind_movement(Species& each, Sides& sides) const;
  void list_means(std::span<const Expr> exprs);
  [[nodiscard]] std::vector<Expr> with_listed_means(std::span<const Expr> exprs) const;
  void list_staged();

  int dimension_;
  double root_slack_;
};

/// Everything in the equations that can depend on time.
std::vector<Expr> all_expressions(const Equations& equations);

} // namespace epifront
