#include "postprocess/findings_fronts.hpp"
#include "postprocess/findings_output.hpp"
#include "postprocess/named_values.hpp"

namespace epifront {
namespace {

Json pairs(const std::vector<std::complex<double>>& values) {
  Json json = Json::array();
  for (const std::complex<double> value : values)
    json.push_back({value.real(), value.imag()});
  return json;
}

Json rows_of(const Matrix& matrix) {
  Json json = Json::array();
  for (Eigen::Index i = 0; i < matrix.rows(); ++i)
    json.push_back(std::vector<double>(matrix.row(i).begin(), matrix.row(i).end()));
  return json;
}

Json equilibrium_json(const Model& model, const Findings::Endemic& found) {
  const Equilibrium& equilibrium = found.equilibrium;
  Json json{{"state", by_name(model.species_names(), equilibrium.state)},
            {"stable", equilibrium.stability == Stability::stable},
            {"isolated", equilibrium.is_isolated},
            {"eigenvalues", pairs(equilibrium.spectrum)},
            {"sensitivity", nullptr}};
  for (std::size_t s = 0; found.sensitivity && s < model.species.size(); ++s)
    json["sensitivity"][model.species[s].name] =
        by_name(model.parameter_names(), found.sensitivity->row(s).transpose());
  return json;
}

Json disease_free_json(const Model& model, const Findings& findings) {
  if (!findings.disease_free) return nullptr;
  const auto& spectrum = findings.spectrum;
  return {{"state", by_name(model.species_names(), *findings.disease_free)},
          {"stable", spectrum ? Json(spectrum->stability != Stability::unstable) : Json()},
          {"growth_rate", findings.growth_rate ? *findings.growth_rate : NAN},
          {"eigenvalues", spectrum ? pairs(spectrum->eigenvalues) : Json()}};
}

} // namespace

std::string findings_json(const Model& model, const Findings& findings) {
  Json reasons = Json::object();
  const auto known = [&](const std::string& key, const auto& answer) {
    if (!answer) reasons[key] = answer.reason();
    return static_cast<bool>(answer);
  };
  const auto& generation = findings.next_generation;
  const double r0 = known("R0", generation) ? generation->r0 : NAN;
  Json json{{"format", 1},
            {"model", model.name},
            {"R0", r0},
            {"R0_squared", r0 * r0},
            {"infected", species_json(model, model.infected())},
            {"F", generation ? rows_of(generation->f) : Json()},
            {"V", generation ? rows_of(generation->v) : Json()},
            {"disease_free", disease_free_json(model, findings)},
            {"endemic", findings.equilibria ? Json::array() : Json()},
            {"other_equilibria", findings.equilibria ? Json::array() : Json()},
            {"sensitivity", ranked_indices(model, findings.r0_sensitivity)},
            {"v_min_sensitivity", ranked_indices(model, findings.speed_sensitivity)}};
  if (known("disease_free", findings.disease_free)) known("growth_rate", findings.growth_rate);
  if (findings.disease_free) known("stable", findings.spectrum);
  if (const std::string cause = findings.other_instability(); !cause.empty()) reasons["stable"] = cause;
  known("sensitivity", findings.r0_sensitivity);
  known("v_min_sensitivity", findings.speed_sensitivity);
  if (known("endemic", findings.equilibria))
    for (const Findings::Endemic& found : *findings.equilibria)
      json[found.equilibrium.is_other_community || model.infected().empty() ? "other_equilibria" : "endemic"]
          .push_back(equilibrium_json(model, found));
  add_waves_json(model, findings, json, reasons);
  add_invasion_json(model, findings, json, reasons);
  for (const Answer<WaveRoots>& roots : findings.roots)
    json["wave_roots"].push_back(known("wave_roots", roots)
                                     ? Json{{"speed", roots->speed},
                                            {"species", species_json(model, roots->species)},
                                            {"roots", pairs(roots->roots)}}
                                     : Json());
  json["reasons"] = reasons;
  return to_text(json);
}

} // namespace epifront
