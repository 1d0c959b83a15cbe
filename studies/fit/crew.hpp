// The ranks of a fit, in teams that each take their own tasks.
#pragma once

#include "meshes/grid.hpp"
#include "studies/audience.hpp"
#include "studies/fit/journal.hpp"

namespace epifront {

/// Each rank is a team by itself, so that the result is the same on any number, unless the mesh is so large
/// that all should share each run.
class Crew {
public:
  Crew(const Audience& audience, const Grid& grid);

  [[nodiscard]] const Ranks& team() const { return team_; }
  /// Sets all later keys apart from the earlier ones, and from those with another label.
  void begin_stage(std::string label) { stage_ = std::move(label); }
  Journal& journal() { return journal_; }

  /// The results of all tasks, on every rank. `keys` name them in the journal, and so must hold all that sets
  /// them apart. The progress runs up to `share` meanwhile. Collective; throws Interrupted once it is time to
  /// stop.
  std::vector<Numbers> share_out(const std::vector<std::string>& keys, double share,
                                 const std::function<Numbers(std::size_t)>& task);
  /// For a run within a task, which goes into the journal only if it was slow. Collective over the team;
  /// throws Interrupted likewise.
  Numbers remembered(const std::function<std::string()>& key, const std::function<Numbers()>& run);

private:
  void keep(const std::string& key, const Numbers& numbers);

  Audience audience_;
  Ranks team_;
  Journal journal_;
  std::string stage_;
  Progress progress_{.task = Progress::Task::fit};
  std::optional<TaskReporter> reporter_;
};

/// For keys: every bit of the numbers.
std::string key_of(const std::string& name, const Vector& numbers);

} // namespace epifront
