// Reads the expressions of model and case files.
#pragma once

#include "models/expression.hpp"
#include "text/value.hpp"

namespace epifront {

/// Gives the meaning of a name that stands at a location, or throws InputError.
using NameLookup = std::function<Expr(const std::string&, const Location&)>;

// `integral`, `noise` and dates look these up. No expression can spell them.
constexpr const char* grid_size_name = "the size of the grid";
constexpr const char* first_day_name = "the date of t = 0";
constexpr const char* unit_days_name = "the days in a unit of time";
constexpr const char* cell_number_name = "the number of the cell";

/// Throws InputError with the place of the fault inside the scalar.
Expr parse_expression(const Value& scalar, const NameLookup& lookup);

/// `pi` and `π`, for a lookup to fall back on.
std::optional<Expr> built_in_constant(const std::string& name);

/// A finite number, written as such or as an expression without names: `1/730`.
double constant_value(const Value& scalar);

/// As constant_value, and above zero.
double positive_value(const Value& scalar);

} // namespace epifront
