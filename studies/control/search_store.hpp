// The state of each strategy's search, in memory and in the output folder.
#pragma once

#include "studies/control/search.hpp"
#include "studies/saved_numbers.hpp"

namespace epifront {

/// A strategy is known by which controls it uses. Every function that reads or writes is collective.
class SearchStore {
public:
  /// Reads what the folder holds, if there is one. Throws InputError if that was for other data.
  SearchStore(const Workbench& bench, std::optional<std::filesystem::path> folder);

  [[nodiscard]] bool is_empty() const { return entries_.size() <= 1; }
  /// Whether a search has gone on since it was read.
  [[nodiscard]] bool has_grown() const { return has_grown_; }

  [[nodiscard]] std::optional<SearchState> find(const std::vector<bool>& is_used) const;
  /// It goes to the folder now and then.
  void keep(const std::vector<bool>& is_used, const SearchState& state);
  /// Throws RunError.
  void write();

private:
  const Workbench& bench_;
  std::optional<std::filesystem::path> folder_;
  std::map<std::string, Numbers> entries_;
  Stopwatch since_written_;
  bool has_grown_ = false;
};

} // namespace epifront
