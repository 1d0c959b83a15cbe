// The conditions of the events that have `when`, and the search for the time at which one turns true.
#pragma once

#include "solver/checkpoints/checkpoint.hpp"
#include "solver/discretisation.hpp"
#include "solver/steps/condition_scan.hpp"

namespace epifront {

/// A number that passes through 0 where a condition changes, and is positive where it holds.
Expr margin_of(const Expr& condition);

/// Collective throughout, unless the case has no such event.
class Triggers {
public:
  /// The case must outlive it.
  Triggers(const Case& problem, Discretisation& discretisation);

  [[nodiscard]] bool is_empty() const { return conditions_.empty(); }
  /// The expressions on whose switches in t the steps should land.
  [[nodiscard]] const std::vector<Expr>& exprs() const { return exprs_; }

  /// How a run is taken from the state at one time to a later one. It throws RunError.
  using Advance = std::function<void(double from, double to)>;

  /// Keeps the present state, from which a step is about to start.
  void before_step(double t);
  /// The state is now that at t. If a condition has turned true since `before_step`, it takes the state back
  /// to the first moment at which one is. Returns the time of the state.
  double after_step(double t, const Advance& advance);

  /// The first event whose condition has turned true, which then counts as fired.
  /// Throws RunError where events fire without end.
  std::optional<std::size_t> take_due(double t);
  [[nodiscard]] const std::vector<Firing>& firings() const { return firings_; }

  void save(CheckpointHeader& header) const;
  void restore(const CheckpointHeader& header);

private:
  struct Condition {
    std::size_t event = 0;
    bool was_true = false; ///< Before the start, none is.
    bool is_spent = false;
  };
  /// Of each condition.
  struct Reading {
    double t = NAN;
    std::vector<bool> truths;
    std::vector<double> margins;     ///< Positive where it is true, and continuous where its parts are.
    std::vector<double> inputs = {}; ///< Of one scan after another.
  };

  Reading read(double t);
  Reading read_after(double to, const Advance& advance);
  void keep(const Reading& reading);
  [[nodiscard]] std::optional<std::size_t> first_turned(const Reading& reading) const;
  [[nodiscard]] std::optional<double> hidden_turn(const Reading& end) const;
  std::optional<double> hidden_spell(const Reading& end);
  Reading narrow(Reading late, const Advance& advance);
  void refuse_chatter(double t, const Event& event) const;

  const Case& problem_;
  Discretisation& discretisation_;
  std::vector<Condition> conditions_;
  std::vector<Expr> exprs_; ///< For each condition, its truth and its margin. The inputs of the scans follow.
  std::vector<ConditionScan> scans_;
  std::optional<CellProgram> program_;
  Planes row_;
  Planes kept_state_;
  Reading kept_;    ///< Of that state.
  Reading earlier_; ///< Of the step before.
  std::vector<Firing> firings_;
};

} // namespace epifront
