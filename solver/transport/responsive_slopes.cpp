// How responsive faces pass on a change of the state: row by row for a Jacobian, and transposed for an
// adjoint.
#include "meshes/ghost_exchange.hpp"
#include "solver/transport/transport.hpp"

#include <numeric>

namespace epifront {
namespace {

bool is_open_face(const Domain& domain, int axis, int i, int j) {
  return domain.is_active(i, j) && domain.is_active(i - (1 - axis), j - axis);
}

/// Of the flux through the face before cell (i, j), by D/dx^2 and by K/dx.
std::array<double, 2> flux_slopes(const FaceRows& rows, const Planes& state, std::size_t species, int axis,
                                  int i, int j) {
  const std::ptrdiff_t stride = axis == 0 ? 1 : state.row_stride();
  const double* u = state.row(species, j) + i;
  const double drift = rows.lower(j)[i] - rows.upper(j)[i];
  if (drift == 0 || (rows.lower(j)[i] > 0 && rows.upper(j)[i] > 0))
    return {u[-stride] - u[0], (u[-stride] + u[0]) / 2};
  const double excess = rows.excess(j) != nullptr ? rows.excess(j)[i] : 0;
  const double limited = excess != 0 ? LimitedSlope(u, stride, excess).value : 0;
  return {-2 * std::copysign(1.0, drift) * limited, u[drift > 0 ? -stride : 0] + limited};
}

} // namespace

/// Species that share faces lose the same share at a side, but each of its own value.
std::vector<SideFlux>& ResponsiveFaces::sides_of(std::size_t species) {
  if (species == species_) return sides_;
  std::vector<SideFlux>& own = sides_of_sharers_[species];
  while (own.size() < sides_.size())
    own.emplace_back(environment_, equations_, species, sides_[own.size()].side());
  return own;
}

void ResponsiveFaces::prepare_slopes(const Planes& state) {
  if (!slopes_) {
    slopes_.emplace();
    std::vector<Symbol> variables(reads_.size());
    std::ranges::transform(reads_, variables.begin(), Symbol::species);
    for (const Expr& slope : finite_slopes(jacobian(terms_.exprs(), variables)))
      slope_terms_.push_back(slopes_->add(slope));
    slopes_->compile(environment_);
  }
  slopes_->compute(state);
}

/// For the face before the cell `face`, which is the present cell or, with `after` 1, the next.
void ResponsiveFaces::add_face_slopes(const Planes& state, std::size_t species, int axis,
                                      std::array<int, 2> face, int after, const AddSlope& add) const {
  const int i = face[0];
  const int j = face[1];
  const bool is_open = is_open_face(domain_, axis, i, j);
  const auto [by_spread, by_drift] = flux_slopes(faces_.along(axis), state, species, axis, i, j);

  const double dx = spacing(axis);
  const auto value = [&](Term term, int end) { return terms_.around(term, axis, j).at(end, i); };
  for (std::size_t r = 0; r < reads_.size(); ++r) {
    for (const int end : {0, 1}) {
      const auto slope = [&](Term term) {
        return slopes_->around(slope_terms_[term * reads_.size() + r], axis, j).at(end, i);
      };
      const double of_spread =
          harmonic_mean(value(of_place_, 0), value(of_place_, 1)) * slope(of_state_) / (2 * dx * dx);
      double of_drift = slope(drifts_[2 * axis + 1 - end]) / (2 * dx);
      for (const auto [sensitivity, signal] : pulls_)
        of_drift += (slope(sensitivity) * (value(signal, 1) - value(signal, 0)) +
                     (value(sensitivity, 0) + value(sensitivity, 1)) * (2 * end - 1) * slope(signal)) /
                    (2 * dx * dx);
      add(reads_[r], axis, after + end - 1,
          is_open ? (1 - 2 * after) * (by_spread * of_spread + by_drift * of_drift) : 0);
    }
  }
}

void ResponsiveFaces::add_slopes(const Planes& state, std::size_t species, int local_i, int local_j,
                                 const AddSlope& add) {
  for (int axis = 0; axis < domain_.dimension(); ++axis) {
    const Extent& extent = domain_.extent(axis);
    const int position = axis == 0 ? local_i : local_j;
    if (position > 0 || extent.has_before) add_face_slopes(state, species, axis, {local_i, local_j}, 0, add);
    if (position + 1 < extent.count || extent.has_after)
      add_face_slopes(state, species, axis, {local_i + 1 - axis, local_j + axis}, 1, add);
  }
  for (SideFlux& each : sides_of(species))
    if (const std::array cell{local_i, local_j};
        edge_cell(domain_, each.side(), cell[1 - axis_of_side(each.side())]) == cell)
      add_side_slopes(each, state, species, cell, add);
}

void ResponsiveFaces::add_side_slopes(SideFlux& flux, const Planes& state, std::size_t species,
                                      std::array<int, 2> cell, const AddSlope& add) const {
  const auto [i, j] = cell;
  if (!domain_.is_active(i, j)) return;
  const int axis = axis_of_side(flux.side());
  const double taxis = inward_taxis(flux.side(), i, j).speed;
  const std::vector<double> slopes = flux.slopes(state, i, j, taxis);
  add(species, axis, 0, flux.at(state, i, j, taxis).loss);
  for (std::size_t r = 0; r < flux.reads().size(); ++r) {
    add(flux.reads()[r], axis, 0, slopes[2 * r]);
    add(flux.reads()[r], axis, flux.step_inside(i, j), slopes[2 * r + 1]);
  }
}

void ResponsiveFaces::prepare_pullback() {
  std::vector<Expr> varying;
  for (const Expr& term : terms_.exprs()) {
    weight_planes_.push_back(term.uses(Symbol::Kind::species) ? std::optional(varying.size()) : std::nullopt);
    if (weight_planes_.back()) varying.push_back(term);
  }
  pullback_.emplace(environment_, varying);
  term_weights_ = domain_.make_planes(varying.size());
}

/// In the cell before the face (i, j), or with `end` 1 after it.
void ResponsiveFaces::add_term_weight(Term term, int axis, int i, int j, int end, double weight) {
  if (const auto plane = weight_planes_[term])
    term_weights_.row(*plane, j - axis * (1 - end))[i - (1 - axis) * (1 - end)] += weight;
}

/// With this weight on what `add_taxis` gives that face.
void ResponsiveFaces::pull_back_climbs(int axis, int i, int j, double weight) {
  const double scaled = weight / (2 * spacing(axis) * spacing(axis));
  for (const auto [sensitivity, signal] : pulls_) {
    const FaceSides sensitivities = terms_.around(sensitivity, axis, j);
    const FaceSides signals = terms_.around(signal, axis, j);
    for (const int end : {0, 1}) {
      add_term_weight(sensitivity, axis, i, j, end, scaled * (signals.after[i] - signals.before[i]));
      add_term_weight(signal, axis, i, j, end,
                      scaled * (sensitivities.before[i] + sensitivities.after[i]) * (2 * end - 1));
    }
  }
}

/// With this weight on its flux.
void ResponsiveFaces::pull_back_face(const Planes& state, std::size_t species, int axis, int i, int j,
                                     double weight) {
  const auto value = [&](Term term, int end) { return terms_.around(term, axis, j).at(end, i); };
  const double dx = spacing(axis);
  const auto [by_spread, by_drift] = flux_slopes(faces_.along(axis), state, species, axis, i, j);
  const double on_spread = weight * by_spread / (2 * dx * dx);
  const double places = value(of_place_, 0) + value(of_place_, 1);
  for (const int end : {0, 1}) {
    const double others_share = places > 0 ? value(of_place_, 1 - end) / places : 0.5;
    add_term_weight(of_place_, axis, i, j, end,
                    on_spread * (value(of_state_, 0) + value(of_state_, 1)) * 2 * others_share *
                        others_share);
    add_term_weight(of_state_, axis, i, j, end,
                    on_spread * harmonic_mean(value(of_place_, 0), value(of_place_, 1)));
    add_term_weight(drifts_[2 * axis + 1 - end], axis, i, j, end, weight * by_drift / (2 * dx));
  }
  pull_back_climbs(axis, i, j, weight * by_drift);
}

void ResponsiveFaces::pull_back_side_taxis(const Planes& state, std::size_t species, const Planes& weights) {
  for (SideFlux& each : sides_of(species)) {
    const int axis = axis_of_side(each.side());
    for (int position = 0; position < domain_.extent(1 - axis).count; ++position) {
      const auto [i, j] = edge_cell(domain_, each.side(), position);
      if (!domain_.is_active(i, j)) continue;
      const SideTaxis taxis = inward_taxis(each.side(), i, j);
      const double weight = weights.row(species, j)[i] * each.slopes(state, i, j, taxis.speed).back();
      for (const std::size_t k : {0, 1})
        if (taxis.weights[k] != 0)
          pull_back_climbs(axis, taxis.faces[k][0], taxis.faces[k][1], weight * taxis.weights[k]);
    }
  }
}

void ResponsiveFaces::pull_back_inside(const Planes& state, std::size_t species, const Planes& weights,
                                       Planes& slopes) {
  if (!pullback_) prepare_pullback();
  std::vector<std::size_t> planes(term_weights_.count());
  std::iota(planes.begin(), planes.end(), 0);
  clear_ghosts(domain_, {term_weights_, planes, 1});
  for (int j = 0; j < domain_.rows(); ++j)
    for (const std::size_t plane : planes)
      std::ranges::fill(term_weights_.cells(plane, j), 0);
  std::vector<double> on_faces;
  for (int axis = 0; axis < domain_.dimension(); ++axis) {
    const Extent& extent = domain_.extent(axis);
    for (int j = 0; j < domain_.rows() + axis; ++j) {
      weights_on_faces(weights, species, axis, j, on_faces);
      for (int i = 0; i < std::ssize(on_faces); ++i) {
        const int position = axis == 0 ? i : j;
        const bool is_side =
            (position == 0 && !extent.has_before) || (position == extent.count && !extent.has_after);
        if (!is_side && is_open_face(domain_, axis, i, j))
          pull_back_face(state, species, axis, i, j, on_faces[i]);
      }
    }
  }
  if (!pulls_.empty()) pull_back_side_taxis(state, species, weights);
  GhostExchange(domain_, {term_weights_, planes, 1}).return_ghosts();
  pullback_.value().add(state, rows_of(term_weights_), slopes, {});
}

void ResponsiveFaces::pull_back(const Planes& state, std::size_t species, const Planes& weights,
                                Planes& slopes) {
  if (!reads_.empty()) pull_back_inside(state, species, weights, slopes);
  for (SideFlux& each : sides_of(species)) {
    for (int position = 0; position < domain_.extent(1 - axis_of_side(each.side())).count; ++position) {
      const std::array<int, 2> cell = edge_cell(domain_, each.side(), position);
      const double weight = weights.row(species, cell[1])[cell[0]];
      add_side_slopes(each, state, species, cell, [&](std::size_t other, int axis, int offset, double slope) {
        slopes.row(other, cell[1] + axis * offset)[cell[0] + (1 - axis) * offset] += weight * slope;
      });
    }
  }
}

} // namespace epifront
