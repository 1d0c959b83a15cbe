// The key `rows`, which keeps those rows of a table or a vector file that have given values in given columns.
#pragma once

#include "text/value.hpp"

#include <functional>

namespace epifront {

/// Which texts are the wanted one, as names. Only if none is are they compared as numbers, so that the
/// codes 1.1 and 1.10 stay apart.
std::vector<bool> texts_equal_to(const std::vector<std::string>& texts, const std::string& wanted);

/// Gives the text in each row for the column that an item of `rows` names, or throws InputError.
using ColumnTexts = std::function<std::vector<std::string>(const Value& name)>;

/// Whether each of `count` rows is kept. Throws InputError where a value is in no row, or no row is left.
std::vector<bool> chosen_rows(const Value& rows, std::size_t count, const ColumnTexts& column,
                              const std::string& file);

} // namespace epifront
