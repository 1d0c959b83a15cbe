#include "text/row_choice.hpp"

#include "text/csv.hpp"
#include "text/spelling.hpp"

#include <algorithm>
#include <fmt/format.h>
#include <set>

namespace epifront {
std::vector<bool> texts_equal_to(const std::vector<std::string>& texts, const std::string& wanted) {
  const std::string name = folded_name(wanted);
  std::vector<bool> found(texts.size());
  std::transform(texts.begin(), texts.end(), found.begin(),
                 [&](const std::string& text) { return folded_name(text) == name; });
  const std::optional<double> number = read_number(wanted, '.');
  if (number && std::ranges::count(found, true) == 0)
    std::transform(texts.begin(), texts.end(), found.begin(),
                   [&](const std::string& text) { return read_number(text, '.') == number; });
  return found;
}

namespace {

std::vector<std::string> some_distinct(const std::vector<std::string>& texts) {
  constexpr std::size_t most_compared = 2000;
  std::set<std::string> distinct;
  for (const std::string& text : texts)
    if (distinct.size() < most_compared) distinct.insert(text);
  return {distinct.begin(), distinct.end()};
}

} // namespace

std::vector<bool> chosen_rows(const Value& rows, std::size_t count, const ColumnTexts& column,
                              const std::string& file) {
  std::vector<bool> is_kept(count, true);
  for (const Value& item : rows.items) {
    const std::vector<std::string> texts = column(Value::scalar(item.key, item.key_where));
    std::vector<bool> has_a_value(count);
    for (const Value& wanted : item.is_scalar() ? std::vector{item} : item.items) {
      const std::vector<bool> found = texts_equal_to(texts, wanted.text);
      if (std::ranges::count(found, true) == 0)
        throw InputError(wanted.where,
                         fmt::format("{} has no row whose {} is '{}'{}", file, item.key, wanted.text,
                                     suggestion(wanted.text, some_distinct(texts))));
      std::transform(found.begin(), found.end(), has_a_value.begin(), has_a_value.begin(), std::logical_or());
    }
    std::transform(is_kept.begin(), is_kept.end(), has_a_value.begin(), is_kept.begin(), std::logical_and());
    if (std::ranges::count(is_kept, true) == 0)
      throw InputError(item.where, file + " has no row with both this value and those before it");
  }
  return is_kept;
}

} // namespace epifront
