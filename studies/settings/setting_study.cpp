#include "studies/settings/setting_study.hpp"

namespace epifront {
namespace {

/// The conditions on `new_infections` that hold whatever the values of what varies.
void require_new_infections(const Model& model, Vector mean_state) {
  Dynamics dynamics(model);
  dynamics.make_pointwise();
  const Reproduction reproduction(dynamics);
  mean_state = mean_state.array().isNaN().select(0, mean_state);
  if (dynamics.jacobian(mean_state).allFinite()) reproduction.require_fit(mean_state);
}

} // namespace

SettingStudy::SettingStudy(const Setting& setting, const Venue& venue, std::optional<std::size_t> followed)
    : setting_(setting), venue_(venue), followed_(followed), growth_rate_(answer_of([&] {
        if (setting.problem.model.infected().empty()) throw NoAnswer("no species is marked 'infected'");
        return whole().growth(1, {});
      })) {}

Medium& SettingStudy::medium_of(const Indices& part) {
  if (const auto known = media_.find(part); known != media_.end()) return *known->second;
  const auto make_seasonal = setting_.varies_in_space ? make_seasonal_landscape : make_seasonal_medium;
  const HealthyStart start = setting_.has_residents ? HealthyStart::near_mean_rest : HealthyStart::as_given;
  std::unique_ptr<Medium> medium = setting_.varies_in_time
                                       ? make_seasonal(setting_.problem, part, venue_, start)
                                       : make_steady_landscape(setting_.problem, part, venue_);
  return *media_.emplace(part, std::move(medium)).first->second;
}

Answer<DiseaseFreeCycle> SettingStudy::disease_free() {
  return answer_of([&] {
    if (media_.empty()) throw NoAnswer(growth_rate_.reason());
    return whole().disease_free();
  });
}

Answer<double> SettingStudy::reproduction_number() {
  return answer_of([&] {
    const double growth = *growth_rate_;
    require_new_infections(setting_.problem.model, whole().disease_free().mean);
    return whole().reproduction_number(growth);
  });
}

std::vector<NamedMap> SettingStudy::infection_maps() {
  std::vector<NamedMap> maps;
  if (growth_rate_) answer_of([&] { return (maps = whole().infection_maps()).size(); });
  return maps;
}

std::vector<std::string> SettingStudy::notes() {
  std::vector<std::string> lines = notes_;
  if (imports_infection(setting_.problem))
    lines.emplace_back(
        "the infection that a side or an event brings in is left out: R0 says whether it would "
        "spread by itself");
  if (growth_rate_ && whole().has_upwind_fluxes())
    lines.emplace_back(
        "the wind is so strong for these cells that the results are only of first order in their "
        "size; cells under 2 D/K wide mend that");
  return lines;
}

} // namespace epifront
