// A first case for a model, with a mesh and an end that suit its front.
#include "analysis/settling.hpp"
#include "analysis/waves.hpp"
#include "epifront/catalogue.hpp"
#include "models/catalogue.hpp"
#include "models/model_builder.hpp"
#include "models/model_file.hpp"
#include "text/numbers.hpp"

#include <fmt/format.h>

namespace epifront {
namespace {

/// The scales of a first spatial case.
struct Sketch {
  std::optional<std::size_t> seeded;
  double seed = 0.01;
  double level = 0.001;
  bool has_disease_free = false;
  double width = 2;   ///< Of the front.
  double speed = 0.1; ///< At which it moves.
};

Sketch sketch(const Model& model) {
  Sketch result;
  const Dynamics dynamics(model);
  const Indices& infected = dynamics.infected();
  if (infected.empty()) return result;
  std::vector<Formula> formulas;
  for (const Species& species : model.species)
    formulas.push_back(species.initial);
  const Vector zeros = Vector::Zero(static_cast<Eigen::Index>(dynamics.size()));
  const Vector initial = Dynamics::Function(
      dynamics, expand_references(formulas, Symbol::Kind::species, model.species_names()))(zeros);
  const auto present = std::ranges::find_if(infected, [&](std::size_t s) { return initial[s] > 0; });
  const std::size_t seeded = present != infected.end() ? *present : infected.front();
  result.seeded = seeded;
  if (initial[seeded] > 0) result.seed = initial[seeded];
  result.level = result.seed / 10;
  try {
    const Linearisation linearisation(dynamics);
    const Invasion invasion = linearisation.at(disease_free_state(dynamics, initial)).feeding(seeded);
    result.has_disease_free = true;
    if (const Wave wave = invasion.minimum_speed(directions[0]); wave.decay && wave.speed > 0) {
      result.width = 1 / (*wave.decay)[0];
      result.speed = wave.speed;
    }
    if (const double endemic = settle(Subsystem(dynamics, initial, {}))[seeded]; endemic > 0)
      result.level = std::min(result.level, endemic / 10);
  } catch (const NoAnswer&) { // The scales found so far will do.
    return result;
  }
  return result;
}

std::string two_digits(double value) {
  return fmt::format("{}", rounded(value, 2));
}

std::string space_section(const Model& model, int dimension) {
  const Sketch scales = sketch(model);
  const double lengths = dimension == 1 ? 140 : 40; // Decay lengths that the front has room for.
  constexpr double share_crossed = 0.8;
  const std::string reach = two_digits(lengths * scales.width);
  const std::string end = two_digits(share_crossed * lengths * scales.width / scales.speed);
  std::string text =
      dimension == 1 ? fmt::format("mesh: {{x: [0, {0}], cells: [2000]}}  # {1}\n", reach, model.units.length)
                     : fmt::format("mesh: {{x: [-{0}, {0}], y: [-{0}, {0}], cells: [320, 320]}}  # {1}\n",
                                   reach, model.units.length);
  text += "boundary: no-flux  # or open, periodic, or by side: {left: open, right: {value: 0}}\n\n"
          "initial:  # expressions of x and y; species that are not named take the base\n";
  text += scales.has_disease_free ? "  base: disease-free\n" : "  base: model\n";
  for (const std::size_t s : model.infected()) {
    const std::string& name = model.species[s].name;
    if (s == scales.seeded)
      text += fmt::format("  {}: {}*({} < {})\n", name, scales.seed, dimension == 1 ? "x" : "sqrt(x^2 + y^2)",
                          two_digits(2 * scales.width));
    else if (!scales.has_disease_free)
      text += fmt::format("  {}: 0\n", name);
  }
  if (scales.seeded)
    text += fmt::format("\nfront: {{species: {}, level: {}}}  # measures the speed of this contour\n",
                        model.species[*scales.seeded].name, two_digits(scales.level));
  return fmt::format("{}\ntime: {{end: {}}}  # {}\n", text, end, model.units.times());
}

} // namespace

std::string starter_case(const std::string& name_or_path, int dimension) {
  if (dimension < 0 || dimension > 2) throw InputError("a mesh has the dimension 0, 1 or 2");
  const Value document = load_model(Value::scalar(name_or_path), read_file);
  const Model model = build_model(document, {dimension, {}});
  const std::string reference = catalogue().contains(name_or_path)
                                    ? name_or_path
                                    : std::filesystem::absolute(name_or_path).lexically_normal().string();
  const auto one_line = [](std::string text) {
    std::ranges::replace(text, '\n', ' ');
    return text;
  };
  std::string text =
      fmt::format("# {}\nmodel: {}\nparameters:  # the model's values; uncomment one to change it\n",
                  one_line(model.description.empty() ? model.name : model.description),
                  to_yaml(Value::scalar(reference)));
  for (const Parameter& parameter : model.parameters) {
    const Value& item = document["parameters"][parameter.name];
    const std::string unit =
        parameter.unit.empty() || parameter.unit == "1" ? "" : " (" + parameter.unit + ")";
    const std::string remark =
        parameter.description.empty() && unit.empty() ? "" : "  # " + parameter.description + unit;
    text += one_line(fmt::format("  # {}: {}{}", parameter.name, (item.is_map() ? item["value"] : item).text,
                                 remark)) +
            "\n";
  }
  text += "\n" + (dimension > 0 ? space_section(model, dimension)
                                : "time: {end: 365}  # " + model.units.times() + "\n");
  text += "# output: {every: 10}  # " + model.units.times() +
          " between outputs\n# solver: {rtol: 1.0e-6}  # the error allowed in a "
          "step\n";
  return text;
}

} // namespace epifront
