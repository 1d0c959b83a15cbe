// Numbers that stand for "no value" in tables and rasters.
#pragma once

#include <optional>
#include <span>
#include <string>
#include <vector>

namespace epifront {

/// Whether a value is this code, which may have been stored in single precision.
bool is_code(double value, double code);

/// What spreadsheets, R, pandas and statistical offices write where there is no value.
bool is_mark_of_a_hole(const std::string& text);

/// What an entry's key `missing` says.
struct MissingValues {
  std::vector<double> codes;
  std::vector<std::string> words;
  bool is_complete = false; ///< Whether every other number is a true value, however it looks.

  [[nodiscard]] bool has_code(double value) const;
};

/// Finds a code such as -999 that the file does not declare: one of those in common use, far from all other
/// values.
class CodeWatch {
public:
  CodeWatch();

  void see(double value);
  /// For values that are stored in one byte, where 255 is a code too.
  void expect_bytes() { has_bytes_ = true; }
  /// The codes that were seen and are far from the other values.
  [[nodiscard]] std::vector<double> suspects() const;
  /// The greatest of each over several watches is the watch of all their values.
  std::span<double> records() { return records_; }

private:
  std::vector<double> records_;
  bool has_bytes_ = false;
};

/// Names the keys that settle it either way. `remedy` is what a hole then needs.
std::string code_advice(double code, const std::string& entry, const MissingValues& known,
                        const std::string& remedy);

} // namespace epifront
