#include "solver/discretisation.hpp"

namespace epifront {

Discretisation::Discretisation(Environment& environment, const Equations& equations, Planes initial,
                               const SolverSettings& settings)
    : domain(environment.domain()), environment(environment), equations(equations),
      transport(environment, equations), means(environment, equations), state(std::move(initial)),
      tolerance(equations, settings, domain.dimension(), find_extremes(domain, state)),
      crossings(environment, equations, tolerance, settings), is_step_fixed(settings.dt.has_value()),
      replays_steps(settings.replays_steps),
      reactions_(environment, environment.masked(environment.hoist(equations.rates))),
      row_rates_(equations.size() + 1, domain.columns(), 1) {
  transport.respond(state);
}

void Discretisation::refresh() {
  environment.refresh();
  transport.update(Scope::all);
  transport.respond(state);
}

void Discretisation::take(Planes& values) {
  means.take(values);
  transport.update();
  transport.respond(values);
  transport.exchange_ghosts(values, equations.moving);
}

void Discretisation::for_each_rate(Planes& values, const std::function<void(int, const Planes&)>& use) {
  take(values);
  reactions_.prepare();
  double* movement = row_rates_.row(equations.size(), 0);
  for (int j = 0; j < domain.rows(); ++j) {
    reactions_.run(&values, j, row_rates_, 0);
    for (std::size_t m = 0; m < equations.moving.size(); ++m) {
      transport.rates(m, values, equations.moving[m], j, movement);
      const std::span<double> rates = row_rates_.cells(equations.moving[m], 0);
      std::transform(rates.begin(), rates.end(), movement, rates.begin(), std::plus());
    }
    use(j, row_rates_);
  }
}

} // namespace epifront
