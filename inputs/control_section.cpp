// The section `control`. What only matters to a search, such as whether there is a mesh, is checked by it.
#include "inputs/sections.hpp"
#include "models/model_builder.hpp"
#include "models/parser.hpp"

#include <fmt/format.h>

namespace epifront {
namespace {

Control read_one_control(const Value& item, const Model& model) {
  if (std::ranges::count(model.species, item.key, &Species::name) > 0)
    throw InputError(
        item.key_where,
        fmt::format("{} is a species, and a control is a parameter. Add one to the model, and use it "
                    "in an equation, an event or an initial value",
                    item.key));
  const std::size_t index = model.parameter_index(item.key, item.key_where);
  const Parameter& parameter = model.parameters[index];
  const std::string& varies = item["varies"].text;
  Control control{.name = item.key,
                  .parameter = index,
                  .lowest = parameter.lowest,
                  .highest = parameter.highest,
                  .varies_in_time = varies != "space" && varies != "never",
                  .varies_in_space = varies == "space" || varies == "both",
                  .where = item.key_where};
  if (const Value& range = item.is_list() ? item : item["range"]; range.is_list())
    std::tie(control.lowest, control.highest) =
        read_range_within(range, item.key, {parameter.lowest, parameter.highest});
  if (const Value* start = item.find("start"))
    control.start = read_start_within(*start, {control.lowest, control.highest});
  return control;
}

} // namespace

void read_control(const Value& document, Case& result) {
  const Value* section = document.find("control");
  if (section == nullptr) return;
  const Model scope = with_output_names(result);
  const auto formula = [&](const char* key) {
    return section->find(key) != nullptr ? parse_formula(scope, (*section)[key])
                                         : Formula{0, section->key_where};
  };
  if (section->find("minimise") == nullptr && section->find("terminal") == nullptr)
    throw InputError(section->key_where,
                     "this needs the key 'minimise' or 'terminal', as in `minimise: I_h + 0.05*epsilon^2`");
  ControlSettings settings{.objective = {formula("minimise"), formula("terminal")},
                           .where = section->key_where};
  for (const Value& item : (*section)["controls"].items)
    settings.controls.push_back(read_one_control(item, result.model));
  if (settings.controls.empty())
    throw InputError((*section)["controls"].where,
                     "this needs at least one parameter, as in {epsilon: [0, 0.9]}");
  if (section->find("burden") != nullptr) settings.burden = formula("burden");
  if (const Value* budget = section->find("budget"))
    settings.budget = {parse_formula(scope, (*budget)["cost"]), constant_value((*budget)["at_most"]),
                       (*budget)["at_most"].where};
  for (const auto& [key, setting] : {std::pair("every", &settings.every),
                                     {"spacing", &settings.spacing},
                                     {"tolerance", &settings.tolerance}})
    if (const Value* given = section->find(key)) *setting = positive_value(*given);
  result.control = std::make_shared<const ControlSettings>(std::move(settings));
}

} // namespace epifront
