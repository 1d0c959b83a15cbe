#include "solver/adjoint/backward_run.hpp"

#include "solver/adjoint/adjoint_step.hpp"
#include "solver/adjoint/event_adjoint.hpp"
#include "solver/cells/events.hpp"
#include "solver/kernels/denormals.hpp"

namespace epifront {
namespace {

class BackwardRun {
public:
  BackwardRun(const Case& problem, const Landscape& landscape, const SolverSettings& settings,
              const Steering& steering, Trail& trail)
      : problem_(problem), steering_(steering), moves_(trail.moves), snapshots_(trail.snapshots.value()),
        equations_(problem, settings), environment_(environment_at_start(problem, landscape)),
        discretisation_(environment_, equations_, landscape.domain.make_planes(equations_.size()), settings),
        forward_(discretisation_), adjoint_(discretisation_, forward_), events_(problem, discretisation_),
        slopes_(landscape.domain.make_planes(equations_.size())) {
    // The run itself has already been checked.
    std::ranges::fill(discretisation_.tolerance.undershoots(), INFINITY);
    for (const Move& move : moves_)
      events_before_.push_back(events_before_.back() + move.events.size());
  }

  void start_from(const Expr& result) {
    go_to(moves_.size());
    Planes cell_size(1, slopes_.columns(), 1);
    std::ranges::fill(cell_size.cells(0, 0), problem_.grid.cell_size());
    events_.add_slopes(
        equations_.prepared({&result, 1}), time_of(moves_.size()),
        [&](std::size_t, int) { return cell_size.row(0, 0); }, slopes_);
  }

  void undo(std::size_t index) {
    go_to(index);
    const Move& move = moves_[index];
    if (move.events.empty()) {
      begin_step(move);
      adjoint_.undo(move.t, move.end - move.t, slopes_);
    } else {
      events_.undo(move, slopes_);
    }
    if (const auto knot = steering_.knot_at(move.t); knot && (move.events.empty() || index == 0))
      steering_.take_slopes(*knot, slopes_);
  }

private:
  [[nodiscard]] double time_of(std::size_t index) const {
    return index < moves_.size() ? moves_[index].t : moves_.back().end;
  }

  void begin_step(const Move& move) {
    environment_.begin_step(move.t, move.end);
    discretisation_.means.take(discretisation_.state);
    environment_.hold_means();
  }

  void make(const Move& move) {
    if (!move.events.empty()) return events_.apply(move);
    begin_step(move);
    forward_.attempt(move.t, move.end - move.t);
    forward_.accept();
    if (steering_.knot_at(move.end)) steering_.put(move.end, discretisation_.state);
  }

  /// To the state before a move.
  void go_to(std::size_t target) {
    std::size_t index = snapshots_.restore(target, discretisation_.state, environment_.adjustable());
    steering_.put(time_of(index), discretisation_.state);
    if (events_before_[index] != events_taken_) discretisation_.refresh();
    while (index < target) {
      for (const std::size_t due = std::min(snapshots_.next_due(target + 1), target); index < due; ++index)
        make(moves_[index]);
      if (index < target) snapshots_.push(index, discretisation_.state, environment_.adjustable());
    }
    events_taken_ = events_before_[target];
  }

  const Case& problem_;
  const Steering& steering_;
  const std::vector<Move>& moves_;
  Snapshots& snapshots_;
  Equations equations_;
  Environment environment_;
  Discretisation discretisation_;
  FactoredStep forward_;
  AdjointStep adjoint_;
  EventAdjoint events_;
  Planes slopes_;
  std::vector<std::size_t> events_before_{0}; ///< For each move.
  std::size_t events_taken_ = 0; ///< By what the discretisation has worked out from the parameters.
};

} // namespace

void run_backwards(const Case& problem, const Landscape& landscape, const SolverSettings& settings,
                   const Steering& steering, Trail& trail, const Expr& result,
                   const std::function<void()>& check) {
  [[maybe_unused]] const FlushDenormals flush;
  BackwardRun run(problem, landscape, settings, steering, trail);
  run.start_from(result);
  for (std::size_t index = trail.moves.size(); index-- > 0;) {
    check();
    run.undo(index);
  }
}

} // namespace epifront
