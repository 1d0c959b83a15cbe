#include "studies/fronts/local_invasion.hpp"

namespace epifront {
namespace {

constexpr int movement_terms = 3; // D, and K along x and y.
constexpr int infection_sizes = 6;

Indices inputs_that_vary(const Dynamics& dynamics, const std::vector<Expr>& seed) {
  std::vector<Expr> used = dynamics.model().rates();
  used.insert(used.end(), seed.begin(), seed.end());
  return dynamics.varying_inputs(used);
}

std::vector<Expr> bound_inputs(const Dynamics& dynamics, const Indices& inputs) {
  std::vector<Expr> symbols;
  for (const std::size_t k : inputs)
    symbols.emplace_back(dynamics.input_symbols()[k]);
  return dynamics.model().binder()(symbols);
}

Vector mean_of_samples(const std::vector<Vector>& samples) {
  Vector sum = Vector::Zero(samples.front().size());
  for (const Vector& sample : samples)
    sum += sample;
  return sum / static_cast<double>(samples.size());
}

} // namespace

LocalInvasion::LocalInvasion(const Case& problem, const Domain& domain, const Model& model)
    : dynamics_(model), rest_(dynamics_, problem.initial.local_seed, LocalRest::Kind::disease_free),
      varying_(inputs_that_vary(dynamics_, problem.initial.local_seed)),
      inputs_(problem, domain, bound_inputs(dynamics_, varying_)),
      movement_(problem, domain, model.binder()(infected_movement(model))) {
  dynamics_.make_pointwise();
}

std::vector<double> LocalInvasion::drifts(std::size_t species, int axis, std::span<const GlobalCell> cells,
                                          Simulation& simulation) {
  const Indices& infected = dynamics_.infected();
  const auto term = movement_terms * (std::ranges::find(infected, species) - infected.begin()) + 1 + axis;
  movement_.move_to(cells, simulation);
  std::vector<double> values(cells.size());
  for (std::size_t k = 0; k < cells.size(); ++k)
    values[k] = movement_.at(k, simulation.time())[term];
  return values;
}

void LocalInvasion::move_to(GlobalCell cell, Simulation& simulation) {
  inputs_.move_to({&cell, 1}, simulation);
  movement_.move_to({&cell, 1}, simulation);
}

void LocalInvasion::set_varying(const Vector& values) {
  Vector inputs = dynamics_.inputs();
  set_part(inputs, varying_, values);
  dynamics_.set_inputs(inputs);
}

Matrix LocalInvasion::mean_jacobian(const std::vector<Vector>& inputs, const Vector& state) {
  Matrix sum = Matrix::Zero(state.size(), state.size());
  for (const Vector& values : inputs) {
    set_varying(values);
    sum += dynamics_.jacobian(state);
  }
  return part(sum, dynamics_.infected(), dynamics_.infected()) / static_cast<double>(inputs.size());
}

Vector LocalInvasion::rest_at_mean(const std::vector<Vector>& inputs) {
  set_varying(mean_of_samples(inputs));
  return rest_();
}

Invasion LocalInvasion::small(Spell spell) {
  const Indices& infected = dynamics_.infected();
  const std::vector<Vector> inputs = inputs_.over(0, spell);
  const Matrix movement =
      mean_of_samples(movement_.over(0, spell)).reshaped(movement_terms, infected.size()).transpose();
  return {infected,
          mean_jacobian(inputs, rest_at_mean(inputs)),
          movement.col(0),
          {movement.col(1), movement.col(2)}};
}

std::vector<Invasion> LocalInvasion::by_size(Spell spell, const Vector& largest) {
  const Indices& infected = dynamics_.infected();
  const std::vector<Vector> inputs = inputs_.over(0, spell);
  std::vector<Invasion> invasions{small(spell)};
  Vector point = rest_at_mean(inputs);
  // f(u) = (the mean of f' from 0 to u) u, by the midpoint rule.
  Matrix sum = Matrix::Zero(invasions[0].jacobian.rows(), invasions[0].jacobian.cols());
  for (int size = 1; size <= infection_sizes; ++size) {
    set_part(point, infected, part(largest, infected) * (size - 0.5) / infection_sizes);
    sum += mean_jacobian(inputs, point);
    invasions.push_back(invasions.front());
    invasions.back().jacobian = sum / size;
  }
  return invasions;
}

} // namespace epifront
