#include "inputs/overrides.hpp"

#include "inputs/case_shape.hpp"
#include "text/unicode.hpp"

#include <algorithm>
#include <array>
#include <charconv>

namespace epifront {
namespace {

/// Two keys of a section that say the same in different ways, so that setting one removes the other.
constexpr std::array<std::array<const char*, 3>, 2> alternatives{
    {{"output", "every", "times"}, {"mesh", "cells", "spacing"}}};

/// Makes room for a key inside a value that was written as one word.
void open_up(Value& parent) {
  if (!parent.is_scalar()) return;
  const Value word = parent;
  parent.set(word.key == "model" ? "extends" : "default", word, word.where);
}

Value& list_item(Value& list, const Value& part) {
  std::size_t index = SIZE_MAX;
  std::from_chars(part.text.data(), part.text.data() + part.text.size(), index);
  if (index >= list.items.size())
    throw InputError(part.where, "'" + list.key + "' is a list of " + std::to_string(list.items.size()) +
                                     "; name an item by its number from 0, or set the whole list");
  return list.items[index];
}

} // namespace

Override::Override(const std::string& argument) {
  Location where = location_of("--set", decode_text(argument, "--set"));
  const std::string& text = where.source->text;
  const std::size_t equals = text.find('=');
  if (equals == std::string::npos || trimmed(text.substr(equals + 1)).empty())
    throw InputError({where.source, text.size()}, "expected KEY=VALUE, as in b=0.3 or time.end=100");
  while (where.offset <= equals) {
    const std::size_t end = std::min(text.find('.', where.offset), equals);
    path.push_back(Value::scalar(trimmed(text.substr(where.offset, end - where.offset)), where));
    if (path.back().text.empty()) throw InputError(where, "a name is missing here");
    where.offset = end + 1;
  }
  value = parse_yaml(where);
}

void Override::qualify(const Value& model_document) {
  const std::string& name = path.front().text;
  const bool is_case_key = std::ranges::count(case_shape().keys, name, &Key::name) > 0;
  if (path.size() == 1 && (!is_case_key || model_document["parameters"].find(name) != nullptr))
    path.insert(path.begin(), Value::scalar("parameters", path.front().where));
}

void Override::apply(Value& case_document) const {
  Value* parent = &case_document;
  for (std::size_t i = 0; i + 1 < path.size(); ++i) {
    open_up(*parent);
    Value* child = parent->is_list() ? &list_item(*parent, path[i]) : parent->find(path[i].text);
    if (child == nullptr) {
      child = &parent->set(path[i].text, Value::map(), path[i].where);
      child->where = path[i].where;
    }
    parent = child;
  }
  const Value& last = path.back();
  if (parent->is_list()) {
    list_item(*parent, last) = value;
    return;
  }
  open_up(*parent);
  if (value.is_null() && parent->key != "parameters") return parent->erase(last.text);
  for (const auto& [section, one, other] : alternatives)
    if (parent->key == section && (last.text == one || last.text == other))
      parent->erase(last.text == one ? other : one);
  parent->set(last.text, value, last.where);
}

} // namespace epifront
