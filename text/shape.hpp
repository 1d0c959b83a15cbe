// The declaration of a file format. One Shape drives the checks, the reference page and the JSON Schema.
#pragma once

#include "text/value.hpp"

namespace epifront {

struct Key;

/// The forms that a value may take. `a | b` allows the forms of both.
struct Shape {
  enum class Scalar : std::uint8_t { none, text, number, expression, boolean, choice };

  Scalar scalar = Scalar::none;
  std::vector<std::string> choices;

  std::shared_ptr<const Shape> item; ///< Set where a list is allowed.
  std::size_t min_items = 0;
  std::size_t max_items = 0;

  bool is_map = false;
  std::vector<Key> keys;              ///< The fixed keys of a map.
  std::shared_ptr<const Shape> other; ///< Set where a map takes names that the user chooses.

  static Shape text();
  /// A number or a constant expression.
  static Shape number();
  static Shape expression();
  static Shape boolean();
  static Shape choice(std::vector<std::string> words);
  static Shape list(Shape item, std::size_t min_items = 0, std::size_t max_items = SIZE_MAX);
  static Shape record(std::vector<Key> keys);
  static Shape names(Shape each, std::vector<Key> keys);
  static Shape names(Shape each);

  /// The allowed forms in words: "an expression or a list of 1 to 2 values".
  [[nodiscard]] std::string describe() const;
};

struct Key {
  std::string name;
  Shape shape;
  std::string description;
  bool required = false;
};

Shape operator|(Shape a, const Shape& b);

/// Throws InputError at the first unknown key, missing key or wrong form. `what` names the value.
void check_shape(const Value& value, const Shape& shape, const std::string& what);

/// For a value that passed as Shape::boolean. Both are false for one that was not given.
bool says_true(const Value& value);
bool says_false(const Value& value);

} // namespace epifront
