#include "epifront/catalogue.hpp"

#include "inputs/case_shape.hpp"
#include "models/catalogue.hpp"
#include "models/model_file.hpp"
#include "text/json_schema.hpp"

namespace epifront {

std::vector<std::pair<std::string, std::string>> catalogue_models() {
  std::vector<std::pair<std::string, std::string>> models;
  for (const auto& entry : catalogue())
    models.emplace_back(entry.first, load_model(Value::scalar(entry.first), read_file)["description"].text);
  return models;
}

std::string model_text(const std::string& model) {
  return find_model(Value::scalar(model), read_file).source->text;
}

std::string schema_text(FileKind kind) {
  return kind == FileKind::model_file ? json_schema(model_shape(), "epifront model")
                                      : json_schema(case_shape(), "epifront case");
}

} // namespace epifront
