// A run between two steps, and the observers that look at it.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

namespace epifront {

class CaseRun;

/// Valid only during the call that it is passed to.
class Snapshot {
public:
  explicit Snapshot(CaseRun& run) : run_(run) {}

  /// In the model's unit of time.
  [[nodiscard]] double time() const;
  /// The time steps so far.
  [[nodiscard]] std::int64_t steps() const;
  /// The mean over the domain of each of LoadedCase::field_names. Collective over the ranks that observe.
  [[nodiscard]] std::vector<double> means() const;
  /// One field in the whole mesh, row after row from the lowest y, with NaN outside the mask. Every rank gets
  /// all of it. Collective over the ranks that observe.
  /// @param name One of LoadedCase::field_names.
  /// @throws InputError for another name.
  [[nodiscard]] std::vector<double> field(const std::string& name) const;

private:
  CaseRun& run_;
};

/// Called on each rank that has cells; rank 0 always has. An exception ends the run, and must be thrown on
/// all of those ranks or on none.
class Observer {
public:
  virtual ~Observer() = default;

  /// After each step, and the events at its end.
  virtual void after_step(const Snapshot& /*run*/) {}
  /// At each of the case's output times, the start included.
  virtual void at_output(const Snapshot& /*run*/) {}
};

} // namespace epifront
