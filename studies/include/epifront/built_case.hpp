// A case that is built once and run many times, for fitting, sampling and a caller's own numerics.
#pragma once

#include "epifront/loaded_case.hpp"

#include <span>

namespace epifront {

/// Some rows of a sparse matrix, compressed. Row r has the entries from starts[r] up to starts[r + 1].
struct SparseRows {
  std::vector<std::int64_t> starts;
  std::vector<std::int64_t> columns; ///< Rising within a row.
  std::vector<double> values;
};

/// It holds the mesh, the rasters and the compiled equations. Functions that are not const are collective
/// over the ranks that loaded the case, and throw InputError or RunError.
///
/// A state has, for each of this rank's `cells` in turn, a value for each of the `unknowns`.
class BuiltCase {
public:
  /// Whether a run's tolerance is chosen for its own parameters.
  enum class Tolerance : std::uint8_t {
    chosen, ///< By pilots, so that the run equals that of a freshly loaded case.
    kept,   ///< As it was last chosen. That is quicker, and nothing then checks the error in the answer.
  };

  /// Builds the case, at its start. The listener can interrupt the pilots.
  explicit BuiltCase(const LoadedCase& loaded, Listener& listener = no_listener());
  BuiltCase(BuiltCase&& other) noexcept;
  BuiltCase& operator=(BuiltCase&& other) noexcept;
  ~BuiltCase();

  /// Gives parameters new values, and goes back to the start. The others keep theirs, or follow where they
  /// are defined by these. After an InputError or an interruption all keep theirs.
  /// @param values By name, each in its parameter's own unit.
  void set_parameters(const std::map<std::string, double>& values, Tolerance tolerance = Tolerance::chosen,
                      Listener& listener = no_listener());
  /// Goes back to the start, with the parameters as they are.
  void reset();
  /// The case with the values that it has now.
  [[nodiscard]] const LoadedCase& loaded() const;

  /// Steps on to a time, through the events and the output times on the way. Returns whether it got there;
  /// the listener can stop it sooner. After a RunError the state is that of the last step that succeeded.
  /// @param t From the present time up to `time.end`, in the model's unit.
  bool advance(double t, const std::vector<Observer*>& observers = {}, Listener& listener = no_listener());
  /// Goes back to the start if need be, and runs to `time.end`, as LoadedCase::run does.
  RunResult run(const RunOptions& options = {}, Listener& listener = no_listener());
  /// The present time, in the model's unit.
  [[nodiscard]] double time() const;
  /// As summary.json, for the present time. Fronts are measured only at the end.
  Json summary();
  /// As Snapshot::means and Snapshot::field, for the present time. Every rank gets them.
  std::vector<double> means();
  std::vector<double> field(const std::string& name);
  Mesh mesh();

  /// The species, then the cumulative totals.
  [[nodiscard]] std::vector<std::string> unknowns() const;
  /// The numbers in the Mesh of this rank's cells, rising. A rank of a small mesh may have none.
  [[nodiscard]] std::vector<std::int64_t> cells() const;
  /// The present state. It is 0 outside the mask.
  [[nodiscard]] std::vector<double> state() const;

  /// The right-hand side du/dt, with movement and boundaries, in the order of a state. Parameters that events
  /// set have the values that they have now. It changes nothing of the run.
  /// @param t The time, in the model's unit.
  /// @param state This rank's part of u.
  std::vector<double> rates(double t, std::span<const double> state);
  /// The exact derivatives of `rates` by u: a row for each entry of this rank's state. The column of unknown
  /// s in cell number c is c n + s, with n unknowns. Where a root has no finite slope, the entry is 0.
  /// Means and integrals count as fixed, as does the speed of taxis across an open or a valued side.
  SparseRows jacobian(double t, std::span<const double> state);

  class Parts;

private:
  std::unique_ptr<Parts> parts_;
};

} // namespace epifront
