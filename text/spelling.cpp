#include "text/spelling.hpp"

#include "text/unicode.hpp"

#include <algorithm>

namespace epifront {
namespace {

/// Edits between two names: insertions, deletions, changes and swaps of neighbours. Letter case is free.
std::size_t edit_distance(const std::string& first, const std::string& second) {
  constexpr std::size_t longest = 64;
  const std::u32string a = to_code_points(lower_case(first)).substr(0, longest);
  const std::u32string b = to_code_points(lower_case(second)).substr(0, longest);
  std::vector cost(a.size() + 1, std::vector<std::size_t>(b.size() + 1));
  for (std::size_t i = 0; i <= a.size(); ++i) {
    for (std::size_t j = 0; j <= b.size(); ++j) {
      if (i == 0 || j == 0) {
        cost[i][j] = i + j;
        continue;
      }
      cost[i][j] = std::min(
          {cost[i - 1][j] + 1, cost[i][j - 1] + 1, cost[i - 1][j - 1] + (a[i - 1] == b[j - 1] ? 0 : 1)});
      if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
        cost[i][j] = std::min(cost[i][j], cost[i - 2][j - 2] + 1);
    }
  }
  return cost[a.size()][b.size()];
}

} // namespace

std::string suggestion(const std::string& name, const std::vector<std::string>& valid) {
  if (valid.empty()) return "";
  const std::string& nearest = *std::ranges::min_element(
      valid, {}, [&](const std::string& candidate) { return edit_distance(name, candidate); });
  if (edit_distance(name, nearest) <= std::max<std::size_t>(1, (name.size() + 1) / 3))
    return "; did you mean '" + nearest + "'?";
  constexpr std::size_t most_listed = 40;
  return "; the nearest is '" + nearest + "'" + (valid.size() <= most_listed ? ", of: " + joined(valid) : "");
}

std::string folded_name(const std::string& name) {
  std::u32string characters = to_code_points(lower_case(trimmed(name)));
  for (char32_t& c : characters)
    c = is_space(c) || c == U'-' ? U'_' : c >= U'À' && c <= U'Þ' ? c + (U'à' - U'À') : c;
  return to_utf8(characters);
}

std::optional<std::size_t> find_name(const std::vector<std::string>& names, const std::string& name) {
  auto found = std::ranges::find(names, name);
  if (found == names.end()) found = std::ranges::find(names, folded_name(name), folded_name);
  return found == names.end() ? std::nullopt : std::optional<std::size_t>(found - names.begin());
}

std::string joined(const std::vector<std::string>& words, const std::string& separator) {
  std::string text;
  for (std::size_t i = 0; i < words.size(); ++i)
    text += (i == 0 ? "" : separator) + words[i];
  return text;
}

} // namespace epifront
