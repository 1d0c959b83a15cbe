// Numbers that a long study stores in order to resume.
#pragma once

#include "analysis/linear_algebra.hpp"
#include "solver/land/landscape.hpp"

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

/// An uneven sum's term for a value at a place.
double weighed_for_identity(double place, double value);
/// Sums that change with any of a case's series, maps, regions or mask. Collective.
Numbers identity_of_data(const Case& problem, const Landscape& landscape);
bool is_same_identity(const Numbers& a, const Numbers& b);

} // namespace epifront
