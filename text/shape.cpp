#include "text/shape.hpp"

#include "text/spelling.hpp"
#include "text/unicode.hpp"

#include <algorithm>
#include <fmt/format.h>
#include <optional>

namespace epifront {
namespace {

Shape scalar_shape(Shape::Scalar scalar) {
  Shape shape;
  shape.scalar = scalar;
  return shape;
}

std::optional<bool> parse_boolean(const std::string& text) {
  const std::string word = lower_case(text);
  if (word == "true" || word == "yes" || word == "on") return true;
  if (word == "false" || word == "no" || word == "off") return false;
  return std::nullopt;
}

/// `{a:1}` and `a=1` are single words to YAML.
std::string punctuation_hint(const std::string& word) {
  if (word.find(':') != std::string::npos) return " (YAML needs a space after each colon)";
  if (word.find('=') != std::string::npos) return " (YAML writes 'name: value', not 'name = value')";
  return "";
}

bool follows_comma(const Value& item) {
  if (!item.is_null() || !item.key_where.source || item.key_where.offset == 0) return false;
  const std::string& text = item.key_where.source->text;
  const std::size_t before = text.find_last_not_of(" \n", item.key_where.offset - 1);
  return before != std::string::npos && text[before] == ',';
}

InputError unknown_key(const Value& item, const Shape& shape, const std::string& what) {
  std::vector<std::string> valid;
  valid.reserve(shape.keys.size());
  for (const Key& key : shape.keys)
    valid.push_back(key.name);
  std::string hint = punctuation_hint(item.key);
  if (hint.empty() && follows_comma(item))
    hint = " (inside {...} YAML splits a value at each comma; put text that has commas in quotes)";
  return {item.key_where,
          fmt::format("unknown key '{}' in {}{}{}", item.key, what, hint, suggestion(item.key, valid))};
}

void check_map(const Value& value, const Shape& shape, const std::string& what) {
  for (const Value& item : value.items) {
    const auto key = std::ranges::find(shape.keys, item.key, &Key::name);
    if (key == shape.keys.end() && !shape.other) throw unknown_key(item, shape, what);
    check_shape(item, key != shape.keys.end() ? key->shape : *shape.other, "'" + item.key + "'");
  }
  for (const Key& key : shape.keys)
    if (key.required && value.find(key.name) == nullptr)
      throw InputError(value.key_where.source ? value.key_where : value.where,
                       fmt::format("{} needs the key '{}'. {}", what, key.name, key.description));
}

void check_scalar(const Value& value, const Shape& shape, const std::string& what) {
  if (shape.scalar == Shape::Scalar::boolean && !parse_boolean(value.text))
    throw InputError(value.where, fmt::format("{} must be true or false", what));
  if (shape.scalar == Shape::Scalar::choice && std::ranges::count(shape.choices, value.text) == 0)
    throw InputError(value.where,
                     fmt::format("{} cannot be '{}'{}{}", what, value.text, punctuation_hint(value.text),
                                 suggestion(value.text, shape.choices)));
}

} // namespace

Shape Shape::text() {
  return scalar_shape(Scalar::text);
}

Shape Shape::number() {
  return scalar_shape(Scalar::number);
}

Shape Shape::expression() {
  return scalar_shape(Scalar::expression);
}

Shape Shape::boolean() {
  return scalar_shape(Scalar::boolean);
}

Shape Shape::choice(std::vector<std::string> words) {
  Shape shape = scalar_shape(Scalar::choice);
  shape.choices = std::move(words);
  return shape;
}

Shape Shape::list(Shape item, std::size_t min_items, std::size_t max_items) {
  Shape shape;
  shape.item = std::make_shared<const Shape>(std::move(item));
  shape.min_items = min_items;
  shape.max_items = max_items;
  return shape;
}

Shape Shape::record(std::vector<Key> keys) {
  Shape shape;
  shape.is_map = true;
  shape.keys = std::move(keys);
  return shape;
}

Shape Shape::names(Shape each, std::vector<Key> keys) {
  Shape shape = record(std::move(keys));
  shape.other = std::make_shared<const Shape>(std::move(each));
  return shape;
}

Shape Shape::names(Shape each) {
  return names(std::move(each), {});
}

std::string Shape::describe() const {
  std::vector<std::string> forms;
  switch (scalar) {
  case Scalar::none: break;
  case Scalar::text: forms.emplace_back("text"); break;
  case Scalar::number: forms.emplace_back("a number"); break;
  case Scalar::expression: forms.emplace_back("an expression"); break;
  case Scalar::boolean: forms.emplace_back("true or false"); break;
  case Scalar::choice: forms.push_back("one of " + joined(choices)); break;
  }
  if (item)
    forms.push_back(max_items == SIZE_MAX    ? "a list"
                    : min_items == max_items ? fmt::format("a list of {}", max_items)
                                             : fmt::format("a list of {} or {}", min_items, max_items));
  if (is_map) forms.emplace_back(other ? "names with values" : "keys with values");
  return joined(forms, ", or ");
}

Shape operator|(Shape a, const Shape& b) {
  if (b.scalar != Shape::Scalar::none) std::tie(a.scalar, a.choices) = std::tie(b.scalar, b.choices);
  if (b.item) std::tie(a.item, a.min_items, a.max_items) = std::tie(b.item, b.min_items, b.max_items);
  if (b.is_map) std::tie(a.is_map, a.keys, a.other) = std::tie(b.is_map, b.keys, b.other);
  return a;
}

void check_shape(const Value& value, const Shape& shape, const std::string& what) {
  if (value.is_scalar() && shape.scalar != Shape::Scalar::none) return check_scalar(value, shape, what);
  // A key with nothing after it is an empty map or list, as when all its lines are commented out.
  if (shape.is_map && (value.is_map() || (value.is_null() && shape.scalar == Shape::Scalar::none)))
    return check_map(value, shape, what);
  if (value.is_null() && shape.item && shape.min_items == 0) return;
  if (value.is_list() && shape.item && value.items.size() >= shape.min_items &&
      value.items.size() <= shape.max_items) {
    for (const Value& item : value.items)
      check_shape(item, *shape.item, "each item of " + what);
    return;
  }
  if (value.is_null())
    throw InputError(value.where, fmt::format("{} has no value{}; it must be {}", what,
                                              punctuation_hint(value.key), shape.describe()));
  const bool too_long = value.is_list() && shape.item && value.items.size() > shape.max_items;
  throw InputError(value.where,
                   fmt::format("{} must be {}{}", what, shape.describe(),
                               too_long ? " (YAML splits a list at each comma, decimal commas too)"
                                        : punctuation_hint(value.text)));
}

bool says_true(const Value& value) {
  return parse_boolean(value.text) == true;
}

bool says_false(const Value& value) {
  return parse_boolean(value.text) == false;
}

} // namespace epifront
