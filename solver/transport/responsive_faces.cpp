#include "solver/transport/responsive_faces.hpp"

#include "models/tape.hpp"

namespace epifront {
namespace {

enum WorkRow : std::uint8_t { spread_row, drift_row, excess_row, work_rows };

bool depends_on_state(const Expr& expr) {
  return expr.uses(Symbol::Kind::species);
}

} // namespace

Expr crowding_of(const Equations& equations, std::size_t species) {
  Expr sum = 0;
  for (const auto& [signal, sensitivity] : equations.species[species].taxis) {
    const std::set<Symbol> used = symbols_in({&signal.expr, 1});
    for (const Symbol other : used)
      if (other.kind == Symbol::Kind::species && used.contains(Symbol::species(species)))
        sum = sum - finite_or_zero(sensitivity.expr * other * derivatives({&signal.expr, 1}, other)[0]);
  }
  return sum;
}

ResponsiveFaces::ResponsiveFaces(Environment& environment, const Equations& equations, std::size_t species,
                                 Faces& faces)
    : environment_(environment), domain_(environment.domain()), equations_(equations), species_(species),
      faces_(faces), work_(work_rows, domain_.columns() + 1, 1) {
  const Species& mover = equations.species[species];
  const auto [of_place, of_state] = place_and_state_factors(mover.diffusion.expr, equations);
  of_place_ = terms_.add(of_place);
  of_state_ = terms_.add(of_state);
  const Expr crowding = crowding_of(equations, species);
  crowding_ = terms_.add(crowding.is(0) ? 0 : greatest(crowding, 0));
  for (int side = 0; side < 2 * domain_.dimension(); ++side)
    drifts_[side] = terms_.add(on_face(mover.advection[axis_of_side(side)].expr, domain_.grid(), side));
  for (const auto& [signal, sensitivity] : mover.taxis)
    pulls_.push_back({terms_.add(sensitivity.expr), terms_.add(signal.expr)});
  terms_.compile(environment);
  is_steady_inside_ = std::ranges::none_of(terms_.exprs(), depends_on_state) &&
                      std::ranges::none_of(terms_.exprs(), &Expr::varies_in_time);
  for (const Symbol symbol : symbols_in(terms_.exprs()))
    if (symbol.kind == Symbol::Kind::species) reads_.push_back(symbol.index);

  for (int side = 0; side < 2 * domain_.dimension(); ++side) {
    const Extent& extent = domain_.extent(axis_of_side(side));
    if (equations.boundaries[species][side].kind == Boundary::Kind::no_flux ||
        (is_low_side(side) ? extent.has_before : extent.has_after))
      continue;
    sides_.emplace_back(environment, equations, species, side);
    sources_.emplace_back(domain_.extent(1 - axis_of_side(side)).count);
  }
  for (int axis = 0; axis < domain_.dimension(); ++axis)
    faces_.to_fill(axis).keep_every_row();
}

bool ResponsiveFaces::serves(std::size_t species) const {
  const auto is_same_side = [](const Boundary& a, const Boundary& b) {
    return a.kind == b.kind && same_expression(a.formula.expr, b.formula.expr) &&
           a.kind != Boundary::Kind::flux;
  };
  return !has_own_matrix() && crowding_of(equations_, species).is(0) &&
         std::ranges::equal(equations_.species[species].movement(), equations_.species[species_].movement(),
                            same_expression) &&
         std::ranges::equal(equations_.boundaries[species], equations_.boundaries[species_], is_same_side);
}

void ResponsiveFaces::update(const Planes& state, Use use) {
  const bool keeps_inside = is_known_ && is_steady_inside_;
  if (!keeps_inside) {
    terms_.compute(state);
    for (int j = 0; j <= domain_.rows(); ++j)
      for (int axis = j < domain_.rows() ? 0 : 1; axis < domain_.dimension(); ++axis)
        fill_row(axis, j, use);
  }
  update_sides(state);
  if (!keeps_inside || !sides_.empty()) faces_.count_update();
  is_known_ = true;
}

/// Over the cell size, for the faces from `first` on.
void ResponsiveFaces::add_taxis(int axis, int local_j, int first, std::span<double> drifts) const {
  for (const auto [sensitivity, signal] : pulls_)
    kernels().add_climbs(terms_.around(sensitivity, axis, local_j).from(first),
                         terms_.around(signal, axis, local_j).from(first),
                         1 / (spacing(axis) * spacing(axis)), drifts.data(), static_cast<int>(drifts.size()));
}

void ResponsiveFaces::fill_row(int axis, int local_j, Use use) {
  const int count = domain_.columns() + 1 - axis;
  const double per_square = 1 / (spacing(axis) * spacing(axis));
  double* spread = work_.row(spread_row, 0);
  double* drift = work_.row(drift_row, 0);
  kernels().face_means(terms_.around(of_state_, axis, local_j), per_square, spread, count);
  if (!terms_.exprs()[of_place_].is(1))
    kernels().scale_harmonically(terms_.around(of_place_, axis, local_j), spread, count);
  if (use == Use::matrix) {
    kernels().face_means(terms_.around(crowding_, axis, local_j), per_square, drift, count);
    std::transform(spread, spread + count, drift, spread, std::plus());
  }
  kernels().face_means(
      {terms_.around(drifts_[2 * axis + 1], axis, local_j).before, terms_.row(drifts_[2 * axis], local_j)},
      1 / spacing(axis), drift, count);
  add_taxis(axis, local_j, 0, {drift, drift + count});
  if (domain_.has_mask()) {
    const double* inside = domain_.mask().row(0, local_j);
    for (double* row : {spread, drift})
      kernels().scale_harmonically({axis == 0 ? inside - 1 : domain_.mask().row(0, local_j - 1), inside}, row,
                                   count);
  }
  const Extent& extent = domain_.extent(axis);
  for (const auto& [position, goes_on] :
       {std::pair(0, extent.has_before), {extent.count, extent.has_after}}) {
    if (goes_on || (axis == 1 && local_j != position)) continue;
    for (double* row : {spread, drift})
      std::fill_n(row + (axis == 0 ? position : 0), axis == 0 ? 1 : count, 0);
  }
  FaceRows& rows = faces_.to_fill(axis);
  const std::span<double> excess(work_.row(excess_row, 0), count);
  const bool is_limited = kernels().weigh_faces(spread, drift, rows.lower_to_fill(local_j),
                                                rows.upper_to_fill(local_j), excess.data(), count);
  if (is_limited) drop_limiter_at_edges(axis, local_j, excess);
  rows.set_excess(local_j, is_limited ? excess : std::span<double>());
}

void ResponsiveFaces::drop_limiter_at_edges(int axis, int local_j, std::span<double> excess) const {
  const bool is_far_inside =
      !domain_.has_mask() && axis == 1 && local_j >= ghost_width && local_j + ghost_width <= domain_.rows();
  for (int i = 0; i < std::ssize(excess) && !is_far_inside; ++i)
    if (excess[i] != 0 && !has_cell_behind(domain_, axis, i, local_j, excess[i])) excess[i] = 0;
}

/// From the two faces inside, in a straight line. It never turns against the nearer of them.
ResponsiveFaces::SideTaxis ResponsiveFaces::inward_taxis(int side, int local_i, int local_j) const {
  const int axis = axis_of_side(side);
  const int step = inward_sign(side);
  SideTaxis result;
  std::array<double, 2> speeds{};
  int known = 0;
  for (; known < 2 && known + 1 < domain_.grid().axes[axis].cells; ++known) {
    const int cell = (known + 1) * step;
    if (!domain_.is_active(local_i + (1 - axis) * cell, local_j + axis * cell)) break;
    const int face = is_low_side(side) ? cell : cell + 1;
    const auto [i, j] = result.faces[known] = {local_i + (1 - axis) * face, local_j + axis * face};
    add_taxis(axis, j, i, {&speeds[known], 1});
  }
  const std::array<double, 2> weights{static_cast<double>(known), known == 2 ? -1.0 : 0.0};
  const double speed = weights[0] * speeds[0] + weights[1] * speeds[1];
  if (speed * speeds[0] <= 0 && speed != 0) return result;
  result.speed = step * speed;
  result.weights = {step * weights[0], step * weights[1]};
  return result;
}

void ResponsiveFaces::update_sides(const Planes& state) {
  for (std::size_t k = 0; k < sides_.size(); ++k) {
    const int side = sides_[k].side();
    const int axis = axis_of_side(side);
    FaceRows& rows = faces_.to_fill(axis);
    for (int position = 0; position < std::ssize(sources_[k]); ++position) {
      const auto [i, j] = edge_cell(domain_, side, position);
      if (!domain_.is_active(i, j)) continue;
      const auto [inflow, loss] = sides_[k].at(state, i, j, inward_taxis(side, i, j).speed);
      (is_low_side(side) ? rows.upper_to_fill(j)[i] : rows.lower_to_fill(j + axis)[i + 1 - axis]) = loss;
      sources_[k][position] = inflow + loss * state.row(species_, j)[i];
    }
  }
}

void ResponsiveFaces::add_sources(int local_j, double* rates) const {
  for (std::size_t k = 0; k < sides_.size(); ++k)
    add_along_side(domain_, sides_[k].side(), sources_[k], local_j, rates);
}

} // namespace epifront
