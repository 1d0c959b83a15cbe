// The finished pieces of a fit. A fit is the same each time, so one that is resumed starts again and finds
// them here.
#pragma once

#include "studies/saved_numbers.hpp"

namespace epifront {

class Journal {
public:
  /// One that keeps nothing.
  Journal() = default;
  /// Reads what all ranks have written in the folder. Collective; throws InputError if that was for another
  /// `identity`.
  Journal(const std::filesystem::path& folder, const Ranks& ranks, const Numbers& identity);

  [[nodiscard]] const Numbers* find(const std::string& key) const;
  /// Throws RunError.
  void add(const std::string& key, const Numbers& numbers);
  [[nodiscard]] bool is_empty() const { return entries_.size() <= 1; }
  [[nodiscard]] bool has_grown() const { return has_grown_; }

private:
  std::optional<std::filesystem::path> own_file_;
  std::string heading_;
  std::map<std::string, Numbers> entries_;
  bool has_grown_ = false;
};

} // namespace epifront
