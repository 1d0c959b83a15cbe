// The ranges in which a fit or a control may move a value.
#include "inputs/sections.hpp"
#include "models/model_builder.hpp"
#include "models/parser.hpp"

#include <fmt/format.h>

namespace epifront {

std::pair<double, double> read_range_within(const Value& range, const std::string& name, Interval allowed) {
  const double lowest = range_bound(range.items[0]);
  const double highest = range_bound(range.items[1]);
  if (!(lowest < highest))
    throw InputError(range.where, "this range needs its lower end below its upper one");
  if (lowest < allowed.low || highest > allowed.high)
    throw InputError(range.where,
                     fmt::format("the model allows {} only from {} to {}", name, allowed.low, allowed.high));
  return {lowest, highest};
}

double read_start_within(const Value& start, Interval range) {
  const double value = constant_value(start);
  if (value < range.low || value > range.high)
    throw InputError(start.where,
                     fmt::format("this is outside the range, from {} to {}", range.low, range.high));
  return value;
}

} // namespace epifront
