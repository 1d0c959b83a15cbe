#include "analysis/study.hpp"

namespace epifront {
namespace {

Tape input_tape(const Dynamics& dynamics, const Indices& chosen) {
  std::vector<Expr> values = dynamics.model().parameter_values({chosen.begin(), chosen.end()});
  values.resize(dynamics.input_symbols().size(), 1);
  for (Expr& value : values)
    if (value.varies_in_space() || value.varies_in_time()) value = 1;
  std::vector<Symbol> inputs;
  for (const std::size_t p : chosen)
    inputs.push_back(Symbol::parameter(p));
  return {values, inputs};
}

Answer<bool> uniformity(const Dynamics& dynamics, const std::vector<Expr>& exprs) {
  return Answer<bool>([&] {
    dynamics.require_uniform(exprs);
    return true;
  });
}

} // namespace

ParameterMap::ParameterMap(const Dynamics& dynamics, const Indices& chosen)
    : tape_(input_tape(dynamics, chosen)) {}

Vector ParameterMap::operator()(std::span<const double> values) {
  return to_vector(tape_(values));
}

Study::Study(const Model& model, const std::vector<Expr>& start)
    : dynamics_(model), start_(dynamics_, start), uniform_rates_(uniformity(dynamics_, model.rates())),
      uniform_without_infection_(uniformity(dynamics_, disease_free_inputs(model, start))),
      reproduction_([&] { return Reproduction(dynamics_); }),
      linearisation_([&] { return Linearisation(dynamics_); }) {}

Vector Study::start() const {
  return start_(Vector::Zero(static_cast<Eigen::Index>(dynamics_.size())));
}

Vector Study::disease_free() const {
  std::ignore = *uniform_without_infection_;
  return disease_free_(dynamics_, start());
}

double Study::growth_rate(const Vector& disease_free) const {
  dynamics_.require_infected();
  require_uniform_rates();
  const double growth =
      spectral_abscissa(part(dynamics_.jacobian(disease_free), dynamics_.infected(), dynamics_.infected()));
  // No faster growth can be the round-off of rates in days, and R0 costs more than all the rest.
  constexpr double beyond_doubt = 1e-6;
  if (std::abs(growth) > beyond_doubt || !reproduction_) return growth;
  return or_nan([&] { return next_generation(disease_free).r0; }) == 1 ? 0 : growth;
}

Stability Study::stability(const Vector& disease_free) const {
  require_uniform_rates();
  // Without infection no healthy species acts on an infected one, so each kind has eigenvalues of its own.
  const auto spectrum = Subsystem::whole(dynamics_, disease_free).healthy_spectrum(disease_free);
  if (dynamics_.infected().empty()) return stability_of(spectrum);
  const double growth = growth_rate(disease_free);
  if (growth > 0) return Stability::unstable;
  const Stability healthy = stability_of(spectrum, std::max(round_off_of(spectrum), round_off_of({growth})));
  return growth == 0 ? std::max(healthy, Stability::marginal) : healthy;
}

Pace Study::pace(const Vector& disease_free, Direction direction, FrontShape shape) const {
  const Invasion invasion = linearisation_->at(disease_free);
  if (!(growth_rate(disease_free) > 0))
    throw NoAnswer("a small infection does not grow, so it pulls no front");
  const Invasion lasting = invasion.lasting();
  if (invasion.moves() && !lasting.moves()) throw NoAnswer("the infection that grows does not move");
  return pace_of(lasting, direction, shape);
}

} // namespace epifront
