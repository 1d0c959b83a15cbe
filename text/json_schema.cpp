#include "text/json_schema.hpp"

#include "text/json.hpp"

namespace epifront {
namespace {

Json schema_of(const Shape& shape) {
  Json forms = Json::array();
  if (shape.scalar == Shape::Scalar::choice)
    forms.push_back({{"enum", shape.choices}});
  else if (shape.scalar == Shape::Scalar::boolean)
    forms.push_back({{"type", "boolean"}});
  else if (shape.scalar != Shape::Scalar::none)
    forms.push_back({{"type", Json::array({"string", "number"})}});
  if (shape.item) {
    Json& list = forms.emplace_back(
        Json{{"type", shape.min_items == 0 ? Json::array({"array", "null"}) : Json("array")},
             {"items", schema_of(*shape.item)}});
    if (shape.min_items > 0) list["minItems"] = shape.min_items;
    if (shape.max_items != SIZE_MAX) list["maxItems"] = shape.max_items;
  }
  if (shape.is_map) {
    Json map{
        {"type", shape.scalar == Shape::Scalar::none ? Json::array({"object", "null"}) : Json("object")}};
    for (const Key& key : shape.keys) {
      Json& property = map["properties"][key.name] = {{"description", key.description}};
      property.update(schema_of(key.shape));
      if (key.required) map["required"].push_back(key.name);
    }
    map["additionalProperties"] = shape.other ? schema_of(*shape.other) : Json(false);
    forms.push_back(map);
  }
  return forms.size() == 1 ? forms[0] : Json{{"anyOf", forms}};
}

} // namespace

std::string json_schema(const Shape& shape, const std::string& title) {
  Json schema{{"$schema", "http://json-schema.org/draft-07/schema#"}, {"title", title}};
  schema.update(schema_of(shape));
  return to_text(schema);
}

} // namespace epifront
