// The finished pieces of a fit. A fit is the same each time, so one that is resumed starts again and finds
// them here.
#pragma once

#include "analysis/linear_algebra.hpp"
#include "parallel/ranks.hpp"

#include <map>

namespace epifront {

using Numbers = std::vector<double>;

/// Several results in one list of numbers.
class Parcel {
public:
  explicit Parcel(Numbers numbers = {}) : numbers_(std::move(numbers)) {}

  Parcel& add(double number);
  Parcel& add_matrix(const Matrix& matrix);
  [[nodiscard]] const Numbers& numbers() const { return numbers_; }

  // In the order in which they were added.
  double take() { return numbers_.at(next_++); }
  Matrix take_matrix();

private:
  Numbers numbers_;
  std::size_t next_ = 0;
};

/// A line of text that gives back every bit.
std::string journal_line(const std::string& key, const Numbers& numbers);
/// Without any line that was cut short or damaged.
std::map<std::string, Numbers> read_journal_lines(const std::string& text);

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
