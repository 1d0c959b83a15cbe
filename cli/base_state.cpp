#include "cli/base_state.hpp"

#include "analysis/settling.hpp"

#include <fmt/core.h>

namespace epifront {
namespace {

Vector endemic_state(const Dynamics& dynamics, Vector start) {
  const Indices& infected = dynamics.infected();
  if (infected.empty()) throw NoAnswer("no species is marked 'infected'");
  if (part(start, infected).isZero(0)) set_part(start, infected, 0.01 * part(typical_sizes(start), infected));
  Vector state = settle(Subsystem(dynamics, start, {}));
  if (part(state, infected).isZero(0)) throw NoAnswer("the infection dies out with these parameters");
  return state;
}

/// Settles the model for the values of its inputs in one cell.
class Settler {
public:
  explicit Settler(const Case& problem)
      : initial_(problem.initial), is_endemic_(initial_.base == InitialState::Base::endemic),
        dynamics_(problem.model), seed_(dynamics_, initial_.seed) {
    // Only the inputs that the state depends on: cells that differ in the others share one result.
    std::vector<Expr> exprs = is_endemic_ ? problem.model.rates() : disease_free_rates(problem.model);
    for (std::size_t s = 0; s < dynamics_.size(); ++s)
      if (is_endemic_ || !problem.model.species[s].infected) exprs.push_back(initial_.seed[s]);
    const std::set<Symbol> used = symbols_in(exprs);
    Rewriter bind = problem.model.binder();
    for (std::size_t k = 0; k < dynamics_.input_symbols().size(); ++k) {
      if (!used.contains(dynamics_.input_symbols()[k]) || !std::isnan(dynamics_.inputs()[k])) continue;
      varying_.push_back(k);
      inputs.push_back(bind(dynamics_.input_symbols()[k]));
    }
    // An input that varies but does not matter must still be a number, as it may multiply a zero.
    dynamics_.set_inputs(
        dynamics_.inputs().unaryExpr([](double value) { return std::isnan(value) ? 1 : value; }));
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
