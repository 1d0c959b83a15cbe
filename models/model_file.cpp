#include "models/model_file.hpp"

#include "models/catalogue.hpp"
#include "models/tokens.hpp"
#include "text/limits.hpp"
#include "text/spelling.hpp"

#include <algorithm>
#include <fmt/format.h>

namespace epifront {
namespace {

constexpr std::array sections{"species", "parameters", "definitions", "equations", "new_infections", "units"};

/// A bare number in a child keeps the parent's unit, range and description.
Value inherit_parameter(const Value& inherited, const Value& replacement) {
  if (!inherited.is_map() || !replacement.is_scalar()) return replacement;
  Value merged = inherited;
  merged.set("value", replacement);
  return merged;
}

/// The first place where the expressions in `value` use `name` as a variable.
const Value* find_use(const Value& value, const std::string& name) {
  if (value.key == "description" || value.key == "unit" || value.key == "range" || value.key == "units")
    return nullptr;
  for (const Value& item : value.items)
    if (value.key == "taxis" &&
        std::ranges::count(tokenize(Value::scalar(item.key, item.key_where)), name, &Token::text) > 0)
      return &item;
  for (const Value& item : value.items)
    if (const Value* use = find_use(item, name)) return use;
  const bool is_used = value.is_scalar() && std::ranges::count(tokenize(value), name, &Token::text) > 0;
  return is_used ? &value : nullptr;
}

/// A child's new `pi`, `x` or `y` would silently change the parent's equations that mean the built-in one.
void check_no_capture(const Value& parent, const Value& child) {
  for (const std::string name : {"pi", "x", "y"}) {
    const auto declaration = [&](const Value& model) -> const Value* {
      for (const char* section : {"species", "parameters", "definitions"})
        if (const Value* item = model[section].find(name)) return item;
      return nullptr;
    };
    const Value* added = declaration(child);
    if (added == nullptr || declaration(parent) != nullptr) continue;
    for (const char* section : sections)
      if (const Value* use = find_use(parent[section], name))
        throw InputError(added->key_where,
                         fmt::format("the parent model uses the built-in '{}' at {}; choose another name",
                                     name, use->where.label()));
  }
}

Value merge(Value parent, const Value& child) {
  check_no_capture(parent, child);
  for (const Value& entry : child.items) {
    if (entry.key == "extends") continue;
    if (std::ranges::count(sections, entry.key) == 0) {
      parent.set(entry.key, entry);
      continue;
    }
    // A definition replaces an inherited parameter of its name, and a parameter a definition.
    const char* rival = entry.key == "definitions"  ? "parameters"
                        : entry.key == "parameters" ? "definitions"
                                                    : "";
    for (const Value& item : entry.items) {
      if (Value* rivals = parent.find(rival); rivals != nullptr && child[rival].find(item.key) == nullptr)
        rivals->erase(item.key);
      Value& section = parent.set_default(entry.key, Value::map());
      section.set(item.key, entry.key == "parameters" ? inherit_parameter(section[item.key], item) : item,
                  item.key_where);
    }
  }
  return parent;
}

Value load(const Value& reference, const FileReader& read, std::vector<std::string> children,
           const std::string& name_in_place) {
  Value document = reference;
  if (reference.is_scalar()) {
    const Location start = find_model(reference, read);
    const std::string name = std::filesystem::path(start.source->name).lexically_normal().string();
    const bool is_cycle = std::ranges::count(children, name) > 0;
    children.push_back(name);
    if (is_cycle)
      throw InputError(reference.where, "these models extend each other: " + joined(children, " -> "));
    if (children.size() > limits::extends_depth)
      throw InputError(reference.where,
                       fmt::format("'extends' is over the limit of {} levels", limits::extends_depth));
    document = parse_yaml(start);
  }
  check_shape(document, model_shape(), "the model");
  document.set_default("name", Value::scalar(reference.is_scalar()
                                                 ? std::filesystem::path(reference.text).stem().string()
                                                 : name_in_place));
  const Value* parent = document.find("extends");
  return parent != nullptr ? merge(load(*parent, read, std::move(children), name_in_place), document)
                           : document;
}

} // namespace

const Shape& model_shape() {
  static const Shape shape = [] {
    const Shape text = Shape::text();
    const Shape expression = Shape::expression();
    const Key unit{"unit", text, "Its unit, for labels."};
    const Key description{"description", text, "What it stands for."};
    const Shape species = Shape::record({
        {"initial", expression, "Its value at the start. Default 0."},
        {"infected", Shape::boolean(), "Marks an invading species, for R0 and v_min. Default false."},
        {"diffusion", expression,
         "D in du/dt = div(D grad u - K u) + equation. It may depend on the species. Default 0."},
        {"advection", expression | Shape::list(expression, 1, 2),
         "The drift K along x, or [x, y]. It may too. Default 0."},
        {"taxis", Shape::names(expression),
         "Each H: chi adds the flux chi u grad H, where H is any expression."},
        {"nonnegative", Shape::boolean(), "Rejects steps that take it below 0. Default true."},
        unit,
        description,
    });
    const Shape parameter = Shape::record({
        {.name = "value", .shape = expression, .description = "Its default value.", .required = true},
        {"range", Shape::list(Shape::number(), 2, 2), "Its lowest and highest value; .inf for no bound."},
        unit,
        description,
    });
    return Shape::record({
        {"name", text, "The model's name. Default: that of its file, or of the case in which it stands."},
        {"units",
         Shape::record({{"time", text, "Such as year or hour. Default day."},
                        {"length", text, "Such as m. Default km."}}),
         "Those in which it is written, for labels, dates and maps."},
        {"description", text, "What the model describes."},
        {"source", text, "Where its equations and values come from."},
        {"extends", text,
         "A catalogue name or a path. Entries replace the parent's by name; new species go last."},
        {"species", Shape::names(species), "The unknowns. Required."},
        {"parameters", Shape::names(expression | parameter), "Constants that a case may change."},
        {"definitions", Shape::names(expression),
         "Named expressions, in any order. One replaces an inherited parameter of its name."},
        {"equations", Shape::names(expression),
         "Each species' rate of change, without its movement. Required."},
        {"new_infections", Shape::names(expression),
         "The terms of the infected species' equations that are new cases, for R0."},
    });
  }();
  return shape;
}

Location find_model(const Value& reference, const FileReader& read) {
  if (const auto entry = catalogue().find(reference.text); entry != catalogue().end())
    return location_of("catalogue/" + entry->first + ".yaml", std::string(entry->second));
  try {
    return read_source(read, resolve_path(reference.text, reference.where), reference.where);
  } catch (const Error&) {
    if (reference.text.find_first_of("./") != std::string::npos) throw;
    std::vector<std::string> names;
    for (const auto& entry : catalogue())
      names.push_back(entry.first);
    throw InputError(reference.where, fmt::format("'{}' is neither a file nor a model of the catalogue{}",
                                                  reference.text, suggestion(reference.text, names)));
  }
}

Value load_model(const Value& reference, const FileReader& read, const std::string& name_in_place) {
  return load(reference, read, {}, name_in_place);
}

} // namespace epifront
