#include "studies/fit/workshop.hpp"

#include "postprocess/probes.hpp"
#include "studies/run/case_run.hpp"
#include "studies/run/resources.hpp"
#include "studies/settings/case_edits.hpp"

#include <fmt/format.h>

namespace epifront {
namespace {

void require_a_number(const Unknown& unknown, const Case& problem) {
  const Expr own = problem.model.binder()(unknown.is_initial ? problem.initial.values[unknown.index].expr
                                                             : Symbol::parameter(unknown.index));
  if (own.varies_in_space() || own.varies_in_time())
    throw InputError(unknown.where, fmt::format("{} varies in this case, and a fit would put one number in "
                                                "its place. Add a parameter to the model, "
                                                "use it in that expression, and fit it",
                                                unknown.name));
  if (!unknown.is_initial && problem.mask_parameters.contains(Symbol::parameter(unknown.index)))
    throw InputError(unknown.where, "the mask depends on this, so it cannot be fitted");
}

/// In x < edge, the edge changes the result only as it passes the centre of a cell, so no slope leads to it.
void refuse_staircases(const Case& problem, const Unknown& unknown) {
  if (unknown.is_initial) return;
  std::vector<Expr> exprs = governing_expressions(problem);
  for (const Formula& value : problem.initial.values)
    exprs.push_back(value.expr);
  for (const Event& event : problem.events)
    exprs.push_back(event.region.expr);
  visit(Rewriter(Symbol::Kind::parameter, problem.model.parameter_values({unknown.index}))(exprs),
        [&](const Expr& part) {
          if (!may_jump(part.op()) || part.op() == Op::select || part.op() == Op::mod) return;
          if (part.varies_in_space() && part.uses(Symbol::Kind::parameter) &&
              !part.uses(Symbol::Kind::species) && !part.varies_in_time())
            throw InputError(
                unknown.where,
                fmt::format("{0} moves a sharp edge, which the cells turn into a staircase that no search "
                            "can follow. Smooth the edge "
                            "over a cell or two, as (1 + tanh(({0} - x)/width))/2 does for x < {0}",
                            unknown.name));
        });
}

const Landscape& checked_landscape(const Site& site, const Case& problem, const FitData& data) {
  site.work([&](const Landscape& landscape) {
    for (std::size_t k = 0; k < data.survey.size(); ++k) {
      const Observation& observation = problem.fit->observations[data.survey[k].observation];
      if (observation.kind == Observation::Kind::arrival &&
          !is_active_at(landscape.domain, data.survey[k].point))
        throw InputError(data.records[k]->where, "the mask leaves this place out of the domain");
    }
    for (const Probe& probe : problem.output.probes)
      if (!is_active_at(landscape.domain, probe.point))
        throw InputError(probe.where, "the mask leaves this place out of the domain");
  });
  return *site.landscape();
}

Site site_for_all(const Case& problem, const Ranks& team) {
  require_resources(problem, team);
  Site site(problem, team);
  if (site.ranks_used() < team.size())
    throw InputError(fmt::format("this mesh has room for {} ranks; fit it on that many", site.ranks_used()));
  return site;
}

} // namespace

ParameterisedCase::ParameterisedCase(const LoadedCase::Parts& loaded) : problem(loaded.problem) {
  if (!problem.fit)
    throw InputError(loaded.origin.start, "the case has no section 'fit', such as `fit: {parameters: {b: "
                                          "[0.05, 2]}, observations: [{data: cases, model: I_h}]}`");
  require_end(problem);
  std::vector<std::string> overrides;
  std::vector<std::string> names;
  for (const Unknown& unknown : problem.fit->unknowns) {
    require_a_number(unknown, problem);
    refuse_staircases(problem, unknown);
    std::string& name =
        names.emplace_back(unknown.is_initial ? "initial_" + problem.model.species[unknown.index].name
                                              : problem.model.parameters[unknown.index].name);
    if (!unknown.is_initial) continue;
    while (problem.model.names.contains(name))
      name += "_";
    overrides.insert(overrides.end(), {fmt::format("model.parameters.{}={}", name, unknown.start),
                                       fmt::format("{}={}", key_in_case(unknown, problem.model), name)});
  }
  if (!overrides.empty()) loaded.ranks.together([&] { problem = loaded.with_overrides(overrides); });
  for (const std::string& name : names)
    parameters.push_back(problem.model.parameter_index(name));
}

Workshop::Workshop(const LoadedCase::Parts& loaded, const Audience& audience)
    : subject(loaded), problem(subject.problem), fit(*problem.fit), data(problem), stops(data.survey, fit),
      coordinates(fit.unknowns), effort(FitEffort::for_dimension(problem.grid.dimension)),
      listener(audience.listener), crew(audience, problem.grid), site(site_for_all(problem, crew.team())),
      predictor(fit_case_of(problem, subject.parameters), coordinates, checked_landscape(site, problem, data),
                listener),
      likelihood(problem, data, predictor.accuracy()), objective(predictor, stops, likelihood, crew) {}

Numbers Workshop::identity() const {
  Numbers sums(2);
  for (std::size_t k = 0; k < data.survey.size(); ++k) {
    const Reading& reading = data.survey[k];
    sums[0] += weighed_for_identity(static_cast<double>(k), data.records[k]->value);
    sums[1] +=
        weighed_for_identity(static_cast<double>(k), reading.t + reading.point[0] + reading.point[1] / 2);
  }
  std::ranges::copy(identity_of_data(problem, *site.landscape()), std::back_inserter(sums));
  return sums;
}

std::string key_in_case(const Unknown& unknown, const Model& model) {
  return unknown.is_initial ? "initial." + model.species[unknown.index].name
                            : "parameters." + model.parameters[unknown.index].name;
}

std::vector<std::string> overrides_for(const Case& problem, const Vector& values) {
  std::vector<std::string> overrides;
  for (const Unknown& unknown : problem.fit->unknowns)
    overrides.push_back(
        fmt::format("{}={}", key_in_case(unknown, problem.model), values[std::ssize(overrides)]));
  return overrides;
}

} // namespace epifront
