#include "studies/run/local_analysis.hpp"

#include "analysis/local_rest.hpp"
#include "analysis/study.hpp"
#include "solver/cells/events.hpp"

#include <fmt/format.h>

namespace epifront {

std::vector<Expr> input_expressions(const Dynamics& dynamics, const Indices& inputs) {
  std::vector<Expr> symbols;
  for (const std::size_t k : inputs)
    symbols.emplace_back(dynamics.input_symbols()[k]);
  return dynamics.model().binder()(symbols);
}

void set_some_inputs(Dynamics& dynamics, const Indices& which, const std::vector<double>& values) {
  Vector inputs = dynamics.inputs();
  set_part(inputs, which, to_vector(values));
  dynamics.set_inputs(inputs);
}

BaseState base_state(const Case& problem) {
  const InitialState& initial = problem.initial;
  if (initial.base == InitialState::Base::model) return {};
  const bool is_endemic = initial.base == InitialState::Base::endemic;
  const auto dynamics = std::make_shared<Dynamics>(problem.model);
  const auto rest = std::make_shared<LocalRest>(
      *dynamics, initial.seed, is_endemic ? LocalRest::Kind::endemic : LocalRest::Kind::disease_free);
  return {input_expressions(*dynamics, rest->varying()),
          [=, &initial](const std::vector<double>& values, const auto& place) {
            set_some_inputs(*dynamics, rest->varying(), values);
            const Answer<Vector> state([&] { return (*rest)(); });
            if (!state)
              throw InputError(initial.base_where,
                               fmt::format("there is no {} state{}: {}",
                                           is_endemic ? "endemic" : "disease-free", place(), state.reason()));
            return std::vector<double>(state->begin(), state->end());
          }};
}

std::optional<Planes> local_r0(const Case& problem, const Domain& domain, Simulation& simulation) {
  const Model model = adjustable_model(problem);
  Dynamics dynamics(model);
  LocalRest rest(dynamics, problem.initial.local_seed, LocalRest::Kind::disease_free);
  std::vector<Expr> used = model.rates();
  used.insert(used.end(), problem.initial.local_seed.begin(), problem.initial.local_seed.end());
  for (const Species& species : model.species)
    if (species.new_infections) used.push_back(species.new_infections->expr);
  const Indices varying = dynamics.varying_inputs(used);
  dynamics.make_pointwise();
  const Answer<Reproduction> reproduction([&] { return Reproduction(dynamics); });
  if (!reproduction) return std::nullopt;

  const Planes inputs = simulation.evaluate(input_expressions(dynamics, varying));
  Planes map = domain.make_planes(1);
  std::vector<double> values(varying.size());
  std::optional<std::vector<double>> last_values;
  double r0 = NAN;
  for (int j = 0; j < domain.rows(); ++j) {
    for (int i = 0; i < domain.columns(); ++i) {
      for (std::size_t k = 0; k < values.size(); ++k)
        values[k] = inputs.row(k, j)[i];
      if (domain.is_active(i, j) && values != last_values) {
        set_some_inputs(dynamics, varying, last_values.emplace(values));
        r0 = or_nan([&] { return reproduction->at(rest()).r0; });
      }
      map.row(0, j)[i] = domain.is_active(i, j) ? r0 : NAN;
    }
  }
  return map;
}

} // namespace epifront
