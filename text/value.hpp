// A YAML document in which every value keeps its place. Scalars stay text: no octal, no y/n, no locale.
#pragma once

#include "text/errors.hpp"

#include <cstdint>
#include <vector>

namespace epifront {

struct Value {
  enum class Kind : std::uint8_t { null, scalar, list, map };

  Kind kind = Kind::null;
  std::string text;
  Location where;
  std::vector<Value> items; ///< Of a list or a map, in the order written.
  std::string key;          ///< Where this value is an item of a map.
  Location key_where;

  static Value scalar(std::string text, Location where = {});
  /// The shortest text that reads back as the same number.
  static Value number(double number);
  static Value list(std::vector<Value> items = {});
  static Value map();

  [[nodiscard]] bool is_null() const { return kind == Kind::null; }
  [[nodiscard]] bool is_scalar() const { return kind == Kind::scalar; }
  [[nodiscard]] bool is_list() const { return kind == Kind::list; }
  [[nodiscard]] bool is_map() const { return kind == Kind::map; }

  [[nodiscard]] const Value* find(std::string_view name) const;
  Value* find(std::string_view name);
  /// The item under a key, or a null value where there is none.
  const Value& operator[](std::string_view name) const;
  [[nodiscard]] std::vector<std::string> keys() const;

  /// Replaces the item under a key or adds it last. A null value becomes a map.
  Value& set(const std::string& name, Value value, const Location& name_where = {});
  /// The item under a key, which is added as `fallback` where it is missing.
  Value& set_default(const std::string& name, Value fallback);
  void erase(std::string_view name);

  /// Where byte `index` of a scalar's text stands, past quotes and folded lines.
  [[nodiscard]] Location locate(std::size_t index) const;
};

/// Parses the source from `start` to its end. Throws InputError.
Value parse_yaml(const Location& start);

std::string to_yaml(const Value& value);

} // namespace epifront
