#include "inputs/case_difference.hpp"

#include "models/tokens.hpp"
#include "text/spelling.hpp"

#include <algorithm>
#include <fmt/format.h>

namespace epifront {
namespace {

using Path = std::vector<std::string>;

bool may_differ(const Path& path, Sameness sameness) {
  const bool shapes_a_fit = path == Path{"solver"} || path == Path{"fit"} || path == Path{"period"} ||
                            path == Path{"time", "end"} || path == Path{"output", "every"} ||
                            path == Path{"output", "times"};
  if (sameness == Sameness::for_a_fit && shapes_a_fit) return false;
  const bool shapes_a_search =
      path == Path{"solver"} || path == Path{"control"} || path == Path{"time", "end"};
  if (sameness == Sameness::for_a_search && shapes_a_search) return false;
  const std::vector<Path> patterns{{"solver"},
                                   {"checkpoint"},
                                   {"fit"},
                                   {"control"},
                                   {"fit", "observations", "*", "arrivals"},
                                   {"period"},
                                   {"time", "end"},
                                   {"output", "every"},
                                   {"output", "times"},
                                   {"mesh", "raster"},
                                   {"data", "*", "raster"},
                                   {"data", "*", "series"},
                                   {"mesh", "vector"},
                                   {"data", "*", "vector"},
                                   {"model", "name"},
                                   {"model", "description"},
                                   {"model", "source"},
                                   {"model", "parameters"},
                                   {"model", "species", "*", "unit"},
                                   {"model", "species", "*", "description"}};
  return std::ranges::any_of(patterns, [&](const Path& pattern) {
    return std::ranges::equal(pattern, path, [](const std::string& wanted, const std::string& key) {
      return wanted == "*" || wanted == key;
    });
  });
}

bool say_the_same(const Value& a, const Value& b) {
  if (a.text == b.text) return true;
  try {
    return std::ranges::equal(tokenize(a), tokenize(b), [](const Token& first, const Token& second) {
      return first.kind == second.kind &&
             (first.kind == Token::Kind::number ? first.number == second.number : first.text == second.text);
    });
  } catch (const InputError&) { // They are not expressions.
    return false;
  }
}

std::string shown(const Value& value) {
  if (value.is_scalar()) return value.text;
  std::vector<std::string> items;
  for (const Value& item : value.items)
    items.push_back(value.is_map() ? item.key + ": " + shown(item) : shown(item));
  return value.is_null()  ? "not given"
         : value.is_map() ? "{" + joined(items) + "}"
                          : "[" + joined(items) + "]";
}

std::optional<std::string> difference(const Value& earlier, const Value& now, const Path& path,
                                      Sameness sameness) {
  if (may_differ(path, sameness)) return std::nullopt;
  const auto changed = [&](const std::string& from, const std::string& to) {
    return fmt::format("{} was {} and is now {}", joined(path, "."), from, to);
  };
  const auto inside = [&](const std::string& key) {
    Path longer = path;
    longer.push_back(key);
    return longer;
  };
  if (earlier.is_scalar() || now.is_scalar())
    return earlier.kind == now.kind && say_the_same(earlier, now)
               ? std::nullopt
               : std::optional(changed(shown(earlier), shown(now)));
  if (earlier.is_list() || now.is_list()) {
    bool is_same = earlier.items.size() == now.items.size();
    for (std::size_t k = 0; is_same && k < now.items.size(); ++k)
      is_same = !difference(earlier.items[k], now.items[k], inside(std::to_string(k)), sameness);
    return is_same ? std::nullopt : std::optional(changed(shown(earlier), shown(now)));
  }
  const bool is_ordered = path == Path{"model", "species"} || (path.size() == 2 && path[0] == "output");
  if (is_ordered && earlier.keys() != now.keys())
    return changed("[" + joined(earlier.keys()) + "]", "[" + joined(now.keys()) + "]");
  for (const Value* side : {&earlier, &now})
    for (const Value& item : side->items)
      if (auto found = difference(earlier[item.key], now[item.key], inside(item.key), sameness)) return found;
  return std::nullopt;
}

} // namespace

std::optional<std::string> case_difference(const std::string& earlier, const std::string& now,
                                           Sameness sameness) {
  const Value before = parse_yaml(location_of("the earlier case", earlier));
  const Value after = parse_yaml(location_of("the case", now));
  // The model first, since other differences follow from its own.
  auto found = difference(before["model"], after["model"], {"model"}, sameness);
  return found ? found : difference(before, after, {}, sameness);
}

} // namespace epifront
