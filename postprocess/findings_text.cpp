#include "postprocess/findings_fronts.hpp"
#include "postprocess/findings_output.hpp"
#include "text/columns.hpp"
#include "text/numbers.hpp"
#include "text/spelling.hpp"

#include <fmt/format.h>

namespace epifront {
namespace {

/// A comparison with zero only guards against an empty group.
bool has_switch_on_state(const Model& model) {
  bool is_found = false;
  visit(model.rates(), [&](const Expr& part) {
    const bool compares = is_inequality(part.op());
    is_found = is_found || (compares && part.uses(Symbol::Kind::species) && !part.operands()[0].is(0) &&
                            !part.operands()[1].is(0));
  });
  return is_found;
}

std::string complex_list(const std::vector<std::complex<double>>& values) {
  std::vector<std::string> texts;
  for (const std::complex<double> z : values)
    if (z.imag() >= 0)
      texts.push_back(number_text(z.real()) + (z.imag() > 0 ? " +- " + number_text(z.imag()) + "i" : ""));
  return joined(texts);
}

std::string stability_text(Stability stability) {
  return stability == Stability::stable     ? "stable"
         : stability == Stability::unstable ? "unstable"
                                            : "marginal";
}

std::string matrix_text(const Model& model, const std::string& title, const Matrix& matrix) {
  TextRows rows{{title}};
  for (const std::size_t s : model.infected()) {
    const Eigen::Index i = std::ssize(rows) - 1;
    rows[0].push_back(model.species[s].name);
    rows.push_back({model.species[s].name});
    for (const double entry : matrix.row(i))
      rows.back().push_back(number_text(entry));
  }
  return "\n" + in_columns(rows);
}

std::string growth_text(const Units& units, const Findings& findings) {
  if (!findings.growth_rate) return "";
  const double rate = *findings.growth_rate;
  if (rate == 0) return "  a small infection neither grows nor fades, to first order\n";
  return fmt::format("  a small infection {} at {} {}\n", rate > 0 ? "grows" : "fades",
                     number_text(std::abs(rate)), units.each_time());
}

/// With all its digits where the usual ones would round it to 1, and so hide its side of the threshold.
std::string r0_text(double r0) {
  return number_text(r0) == number_text(1) ? fmt::format("{:.15g}", r0) : number_text(r0);
}

std::string reproduction_text(const Model& model, const Findings& findings) {
  const std::string text = growth_text(model.units, findings);
  const auto& generation = findings.next_generation;
  if (!generation) return fmt::format("No R0: {}\n{}", generation.reason(), text);
  return fmt::format("R0 = {}   R0² = {}\n{}{}{}", r0_text(generation->r0),
                     r0_text(generation->r0 * generation->r0), text, matrix_text(model, "F", generation->f),
                     matrix_text(model, "V", generation->v));
}

TextRows disease_free_remarks(const Findings& findings) {
  if (!findings.disease_free) return {{"No disease-free state: " + findings.disease_free.reason()}};
  if (!findings.spectrum)
    return {{"No eigenvalues at the disease-free state: " + findings.spectrum.reason()}};
  TextRows remarks{
      {"Eigenvalues at the disease-free state: " + complex_list(findings.spectrum->eigenvalues)}};
  if (const std::string cause = findings.other_instability(); !cause.empty())
    remarks.push_back({"It is unstable, but not through infection: " + cause + "."});
  return remarks;
}

std::string equilibria_text(const Model& model, const Findings& findings) {
  TextRows rows{{""}, {""}};
  for (const Species& species : model.species)
    rows.push_back({species.name});
  TextRows remarks = disease_free_remarks(findings);
  const auto add = [&](const std::string& title, const std::string& stability, const Vector& state) {
    rows[0].push_back(title);
    rows[1].push_back(stability);
    for (Eigen::Index s = 0; s < state.size(); ++s)
      rows[2 + s].push_back(std::isnan(state[s]) ? "counts up" : number_text(state[s]));
  };
  if (findings.disease_free)
    add("disease-free", findings.spectrum ? stability_text(findings.spectrum->stability) : "",
        *findings.disease_free);
  if (!findings.equilibria)
    remarks.push_back({"No search for other equilibria: " + findings.equilibria.reason()});
  bool has_endemic = false;
  bool has_other = false;
  for (const Findings::Endemic& found :
       findings.equilibria ? *findings.equilibria : std::vector<Findings::Endemic>()) {
    const Equilibrium& equilibrium = found.equilibrium;
    (equilibrium.is_other_community ? has_other : has_endemic) = true;
    add(model.infected().empty()         ? "equilibrium"
        : equilibrium.is_other_community ? "other"
                                         : "endemic",
        equilibrium.is_isolated ? stability_text(equilibrium.stability) : "one of many", equilibrium.state);
  }
  if (findings.equilibria && !has_endemic && !has_other && !model.infected().empty())
    remarks.push_back({"No endemic equilibrium was found."});
  if (findings.equilibria && has_switch_on_state(model))
    remarks.push_back(
        {"A state that rests on a switch of the equations is not searched for; a run finds it."});
  if (has_other)
    remarks.push_back({"'other' has infection, but with other healthy species than the case starts with."});
  return "\nEquilibria\n" + (rows[0].size() > 1 ? in_columns(rows) : "") + in_columns(remarks);
}

std::string waves_text(const Model& model, const Findings& findings) {
  std::string text = spreads_text(model, findings);
  for (const Answer<WaveRoots>& roots : findings.roots) {
    if (!roots) {
      text += "\nNo roots of the travelling-wave polynomial: " + roots.reason() + "\n";
      continue;
    }
    std::vector<std::string> names;
    for (const std::size_t s : roots->species)
      names.push_back(model.species[s].name);
    text += fmt::format("\nThe {} roots mu for exp(mu (x - v t)) at v = {}, in {}\n  {}\n",
                        roots->roots.size(), roots->speed, joined(names), complex_list(roots->roots));
  }
  return text;
}

/// The first equilibrium that the table calls endemic, if there is one.
const Findings::Endemic* first_endemic(const Findings& findings) {
  if (!findings.equilibria) return nullptr;
  for (const Findings::Endemic& found : *findings.equilibria)
    if (!found.equilibrium.is_other_community) return &found;
  return nullptr;
}

std::string sensitivity_text(const Model& model, const Findings& findings) {
  std::vector<std::pair<std::string, Vector>> columns;
  if (findings.r0_sensitivity)
    columns.insert(columns.end(), {{"R0", *findings.r0_sensitivity}, {"R0²", 2 * *findings.r0_sensitivity}});
  if (findings.speed_sensitivity) columns.emplace_back("v_min +x", *findings.speed_sensitivity);
  if (const Findings::Endemic* endemic = first_endemic(findings); endemic != nullptr && endemic->sensitivity)
    for (const std::size_t s : model.infected())
      columns.emplace_back("endemic " + model.species[s].name, endemic->sensitivity->row(s).transpose());
  if (columns.empty() || model.parameters.empty()) return "";
  TextRows rows{{""}};
  for (const auto& column : columns)
    rows[0].push_back(column.first);
  bool has_gap = false;
  for (const std::size_t p : ranked(columns.front().second)) {
    rows.push_back({model.parameters[p].name});
    for (const auto& column : columns) {
      const double index = column.second[p];
      has_gap = has_gap || std::isnan(index);
      rows.back().push_back(std::isnan(index) ? "-" : index == 0 ? " 0" : fmt::format("{:+.4g}", index));
    }
  }
  if (has_gap) rows.push_back({"'-': the quantity is 0 or has a kink here, or the parameter varies."});
  return "\nSensitivity indices: the change in % for 1% more of a parameter\n" + in_columns(rows);
}

} // namespace

std::string findings_text(const Model& model, const Findings& findings) {
  return model.name + "\n\n" + reproduction_text(model, findings) + equilibria_text(model, findings) +
         waves_text(model, findings) + invader_text(model, findings) + sensitivity_text(model, findings);
}

} // namespace epifront
