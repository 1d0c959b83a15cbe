#include "solver/transport/side_flux.hpp"

#include "models/influence.hpp"

namespace epifront {
namespace {

// Species stand for the edge cell's values, and arrays for those of the next cell inside.
const Expr taxis_on_side = Symbol::scalar(0);

class SideFormulas {
public:
  SideFormulas(const Environment& environment, const Equations& equations, std::size_t species, int side)
      : environment_(environment), equations_(equations), species_(species), side_(side),
        line_(environment.domain().grid().axes[axis_of_side(side)]) {}

  [[nodiscard]] std::array<Expr, 2> inflow_and_loss() const {
    const Expr own = Symbol::species(species_);
    const Boundary::Kind kind = equations_.boundaries[species_][side_].kind;
    if (kind == Boundary::Kind::open) {
      const Expr drift = inward_drift(at_cell());
      return {drift * own, -drift};
    }
    std::vector<Expr> state = on_side();
    if (kind == Boundary::Kind::flux) return given_flux(state);
    // Diffusion across half a cell. An outward drift that is stronger than that carries the cell's own value.
    const Expr drift = inward_drift(state);
    const Expr source = greatest(diffusion(at_cell()) + diffusion(state) + drift, 0);
    return {source * state[species_] - (source - drift) * own, source - drift};
  }

private:
  [[nodiscard]] Expr at_side(const Expr& expr) const {
    std::vector<Expr> place{Symbol::coordinate(0), Symbol::coordinate(1)};
    place[axis_of_side(side_)] = is_low_side(side_) ? line_.low : line_.high;
    return Rewriter(Symbol::Kind::coordinate, place)(expr);
  }

  [[nodiscard]] Expr given(std::size_t species) const {
    const Expr formula = at_side(equations_.boundaries[species][side_].formula.expr);
    return formula + environment_.time_slopes({&formula, 1})[0];
  }

  [[nodiscard]] std::vector<Expr> at_cell() const {
    const std::vector<Symbol> symbols = Symbol::range(Symbol::Kind::species, equations_.size());
    return {symbols.begin(), symbols.end()};
  }

  [[nodiscard]] std::vector<Expr> on_side() const {
    std::vector<Expr> state = at_cell();
    for (std::size_t s = 0; s < equations_.first_stand_in; ++s) {
      const Expr extrapolated = 1.5 * state[s] - 0.5 * Expr(Symbol::array(s));
      state[s] = equations_.boundaries[s][side_].kind == Boundary::Kind::value ? given(s)
                 : equations_.species[s].nonnegative ? greatest(extrapolated, least(state[s], 0))
                                                     : extrapolated;
    }
    return state;
  }

  /// Over the square of the cell size.
  [[nodiscard]] Expr diffusion(const std::vector<Expr>& state) const {
    return greatest(Rewriter(Symbol::Kind::species, state)(equations_.species[species_].diffusion.expr), 0) /
           (line_.spacing() * line_.spacing());
  }

  /// Over the cell size.
  [[nodiscard]] Expr inward_drift(const std::vector<Expr>& state) const {
    const Expr drift = at_side(equations_.species[species_].advection[axis_of_side(side_)].expr);
    return inward_sign(side_) * Rewriter(Symbol::Kind::species, state)(drift) / line_.spacing() +
           taxis_on_side;
  }

  /// With the value on the side at u + gap, the half cell passes conductance gap + drift u, and the condition
  /// asks for flux + slope gap. Where the half cell does not resolve the layer at the side, the gap is left
  /// at 0.
  [[nodiscard]] std::array<Expr, 2> given_flux(std::vector<Expr> state) const {
    const Expr own = state[species_] = Symbol::species(species_);
    const Expr flux = Rewriter(Symbol::Kind::species, state)(given(species_)) / line_.spacing();
    const Expr slope = finite_or_zero(derivatives({&flux, 1}, Symbol::species(species_))[0]);
    const Expr drift = inward_drift(state);
    // A diffusion that vanishes in the cell does not on the side, where a first estimate of the gap gives it.
    const Expr in_cell = diffusion(at_cell());
    constexpr double against_zero = 1e-30;
    std::vector<Expr> at_gap = at_cell();
    at_gap[species_] =
        own + (flux - drift * own) / (2 * in_cell + magnitude(drift) + magnitude(slope) + against_zero);
    if (equations_.species[species_].nonnegative) at_gap[species_] = greatest(at_gap[species_], 0);
    const Expr spread = (in_cell + diffusion(at_gap)) / 2;

    const Expr conductance = 2 * spread + drift;
    const Expr is_resolved = is_below(spread, conductance) * is_below(2 * slope, conductance);
    const Expr response = select(is_resolved, slope / (conductance - slope), 0);
    return {flux + response * (flux - drift * own), -(slope + response * (slope - drift))};
  }

  const Environment& environment_;
  const Equations& equations_;
  std::size_t species_;
  int side_;
  const Axis& line_;
};

std::vector<std::size_t> species_read_by(const Expr& inflow) {
  std::set<std::size_t> found;
  for (const Symbol symbol : symbols_in({&inflow, 1}))
    if (symbol.kind == Symbol::Kind::species || symbol.kind == Symbol::Kind::array)
      found.insert(symbol.index);
  return {found.begin(), found.end()};
}

std::vector<Expr> slopes_of_inflow(const Expr& inflow, const std::vector<std::size_t>& species) {
  std::vector<Symbol> variables;
  for (const std::size_t s : species)
    variables.insert(variables.end(), {Symbol::species(s), Symbol::array(s)});
  variables.push_back(taxis_on_side.symbol());
  return finite_slopes(jacobian({&inflow, 1}, variables));
}

} // namespace

std::array<Expr, 2> place_and_state_factors(const Expr& diffusion, const Equations& equations) {
  const std::vector<std::size_t> read = species_in(diffusion);
  if (read.empty() || std::ranges::min(read) >= equations.first_stand_in)
    return diffusion.varies_in_space() || !read.empty()
               ? std::array<Expr, 2>{magnitude(diffusion), select(is_below(diffusion, 0), -1, 1)}
               : std::array<Expr, 2>{1, diffusion};
  if (diffusion.op() != Op::multiply && diffusion.op() != Op::divide) return {1, diffusion};
  const auto [first_place, first_rest] = place_and_state_factors(diffusion.operands()[0], equations);
  const auto [second_place, second_rest] = place_and_state_factors(diffusion.operands()[1], equations);
  return {Expr::make(diffusion.op(), {first_place, second_place}),
          Expr::make(diffusion.op(), {first_rest, second_rest})};
}

SideFlux::SideFlux(const Environment& environment, const Equations& equations, std::size_t species, int side)
    : domain_(environment.domain()), side_(side),
      inflow_and_loss_(SideFormulas(environment, equations, species, side).inflow_and_loss()),
      reads_(species_read_by(inflow_and_loss_[0])), values_(environment, inflow_and_loss_),
      slopes_(environment, slopes_of_inflow(inflow_and_loss_[0], reads_)) {}

int SideFlux::step_inside(int local_i, int local_j) const {
  const int axis = axis_of_side(side_);
  const int step = inward_sign(side_);
  return domain_.extent(axis).count > 1 &&
                 domain_.is_active(local_i + (1 - axis) * step, local_j + axis * step)
             ? step
             : 0;
}

void SideFlux::evaluate(PointProgram& program, const Planes& state, int local_i, int local_j,
                        double inward_taxis, std::span<double> results) const {
  const int axis = axis_of_side(side_);
  const int step = step_inside(local_i, local_j);
  program.evaluate(local_i, local_j, results, [&](Symbol symbol) {
    if (symbol.kind == Symbol::Kind::scalar) return inward_taxis;
    const int inside = symbol.kind == Symbol::Kind::array ? step : 0;
    return state.row(symbol.index, local_j + axis * inside)[local_i + (1 - axis) * inside];
  });
}

SideFlux::Value SideFlux::at(const Planes& state, int local_i, int local_j, double inward_taxis) {
  std::array<double, 2> results{};
  evaluate(values_, state, local_i, local_j, inward_taxis, results);
  return {results[0], results[1]};
}

std::vector<double> SideFlux::slopes(const Planes& state, int local_i, int local_j, double inward_taxis) {
  std::vector<double> results(2 * reads_.size() + 1);
  evaluate(slopes_, state, local_i, local_j, inward_taxis, results);
  return results;
}

} // namespace epifront
