#include "cli/base_state.hpp"

#include "analysis/settling.hpp"

#include <fmt/core.h>

namespace epifront {
namespace {

Vector endemic_state(const Dynamics& dynamics, const Vector& start) {
  dynamics.require_infected();
  Vector state = settle(Subsystem(dynamics, with_infection(dynamics, start), {}));
  if (part(state, dynamics.infected()).isZero(0))
    throw NoAnswer("the infection dies out from these starting values");
  return state;
}

/// Settles the model for the values of its inputs in one cell.
class Settler {
public:
  explicit Settler(const Case& problem)
      : initial_(problem.initial), is_endemic_(initial_.base == InitialState::Base::endemic),
        dynamics_(problem.model), seed_(dynamics_, initial_.seed) {
    // Only the inputs that the state depends on: cells that differ in the others share one result.
    std::vector<Expr> exprs =
        is_endemic_ ? problem.model.rates() : disease_free_inputs(problem.model, initial_.seed);
    if (is_endemic_) exprs.insert(exprs.end(), initial_.seed.begin(), initial_.seed.end());
    const std::set<Symbol> used = symbols_in(exprs);
    Rewriter bind = problem.model.binder();
    for (std::size_t k = 0; k < dynamics_.input_symbols().size(); ++k) {
      if (!used.contains(dynamics_.input_symbols()[k]) || !dynamics_.varies(k)) continue;
      varying_.push_back(k);
      inputs.push_back(bind(dynamics_.input_symbols()[k]));
    }
  }

  std::vector<double> operator()(const std::vector<double>& values,
                                 const std::function<std::string()>& place) {
    if (const auto known = known_.find(values); known != known_.end()) return known->second;
    Vector all = dynamics_.inputs();
    set_part(all, varying_, to_vector(values));
    dynamics_.set_inputs(all);
    try {
      const Vector start = seed_(Vector::Zero(static_cast<Eigen::Index>(dynamics_.size())));
      const Vector state = is_endemic_ ? endemic_state(dynamics_, start)
                                       : settle(Subsystem(dynamics_, start, dynamics_.infected()));
      constexpr std::size_t most_remembered = 100'000;
      if (known_.size() == most_remembered) known_.clear();
      return known_[values] = {state.begin(), state.end()};
    } catch (const NoAnswer& cause) {
      throw InputError(initial_.base_where,
                       fmt::format("there is no {} state{}: {}", is_endemic_ ? "endemic" : "disease-free",
                                   place(), cause.what()));
    }
  }

  std::vector<Expr> inputs;

private:
  const InitialState& initial_;
  bool is_endemic_;
  Dynamics dynamics_;
  Dynamics::Function seed_;
  Indices varying_;
  std::map<std::vector<double>, std::vector<double>> known_;
};

} // namespace

BaseState base_state(const Case& problem) {
  if (problem.initial.base == InitialState::Base::model) return {};
  const auto settler = std::make_shared<Settler>(problem);
  return {settler->inputs,
          [settler](const auto& values, const auto& place) { return (*settler)(values, place); }};
}

} // namespace epifront
