#include "studies/sweep/sweep_plan.hpp"

#include "analysis/sampling.hpp"
#include "models/parser.hpp"
#include "text/limits.hpp"
#include "text/numbers.hpp"
#include "text/unicode.hpp"

#include <algorithm>
#include <fmt/format.h>

namespace epifront {
namespace {

/// The next separator outside brackets, as that of max(1, 2) is not, or the end.
std::size_t end_of_item(const std::string& list, std::size_t start, char separator) {
  std::size_t end = start;
  for (int depth = 0; end < list.size() && (depth > 0 || list[end] != separator); ++end)
    depth += list[end] == '(' ? 1 : list[end] == ')' ? -1 : 0;
  return end;
}

/// One --vary.
struct Variation {
  explicit Variation(const std::string& argument) : where(location_of("--vary", argument)) {
    const std::size_t equals = argument.find('=');
    if (equals == std::string::npos) throw InputError(where, "expected NAME=A:B:N or NAME=V1,V2,...");
    name = trimmed(argument.substr(0, equals));
    if (name.starts_with("parameters.")) name = name.substr(name.find('.') + 1);
    is_range = argument.find(':') != std::string::npos;
    for (std::size_t start = equals + 1; start <= argument.size();) {
      const std::size_t end = end_of_item(argument, start, is_range ? ':' : ',');
      numbers.push_back(
          constant_value(Value::scalar(argument.substr(start, end - start), {where.source, start})));
      start = end + 1;
    }
    if (is_range && numbers.size() > 3) throw InputError(where, "a range is A:B:N");
  }

  [[nodiscard]] double count() const {
    if (!is_range) return static_cast<double>(numbers.size());
    if (numbers.size() != 3 || numbers[2] < 1 || numbers[2] != std::floor(numbers[2]))
      throw InputError(
          where, "a grid needs A:B:N, where N is the whole number of values; A:B alone is for --samples");
    return numbers[2];
  }

  [[nodiscard]] double grid_value(std::size_t k) const {
    if (!is_range) return numbers[k];
    return k == 0 ? numbers[0]
                  : rounded(std::lerp(numbers[0], numbers[1], static_cast<double>(k) / (numbers[2] - 1)), 15,
                            numbers[1] - numbers[0]);
  }

  /// A list is sampled as so many equally likely values.
  [[nodiscard]] double sample_value(double share) const {
    return is_range ? std::lerp(numbers[0], numbers[1], share)
                    : numbers[static_cast<std::size_t>(share * count())];
  }

  Location where;
  std::string name;
  bool is_range = false;
  std::vector<double> numbers;
};

} // namespace

SweepPlan::SweepPlan(const SweepOptions& options, const Model& model) {
  const std::vector<Variation> variations(options.vary.begin(), options.vary.end());
  if (variations.empty()) throw InputError("a sweep needs something to vary");
  Indices indices;
  double count = options.samples > 0 ? static_cast<double>(options.samples) : 1;
  for (const Variation& variation : variations) {
    if (std::ranges::count(names, variation.name) > 0)
      throw InputError(variation.where, "'" + variation.name + "' is varied twice");
    names.push_back(variation.name);
    if (variation.name.find('.') == std::string::npos)
      indices.push_back(model.parameter_index(variation.name, variation.where));
    if (options.samples == 0) count *= variation.count();
  }
  if (indices.size() == names.size()) parameters = indices;
  if (count > limits::sweep_points)
    throw InputError(
        fmt::format("{:.0f} points are over the limit of {} for a sweep", count, limits::sweep_points));

  for (std::size_t k = 0; options.samples == 0 && k < names.size(); ++k)
    counts.push_back(static_cast<std::size_t>(variations[k].count()));
  const auto rows = static_cast<std::size_t>(count);
  points =
      options.samples > 0 ? latin_hypercube(rows, names.size(), options.seed) : Matrix(rows, names.size());
  for (std::size_t row = 0; row < rows; ++row) {
    for (std::size_t k = names.size(), rest = row; k-- > 0;) {
      if (options.samples > 0) {
        points(row, k) = variations[k].sample_value(points(row, k));
        continue;
      }
      points(row, k) = variations[k].grid_value(rest % counts[k]);
      rest /= counts[k];
    }
  }
}

} // namespace epifront
