// The faces of a species with taxis, or whose diffusion, drift or flux at a side depends on the state.
//
// They have the weights of face_flux.hpp, with
//
//   D = harmonic mean of its factor in the place x mean of the rest
//   K = mean of the drift + sum of (mean of the sensitivity x difference of the signal/dx)
//
// The plain mean lets a diffusion such as D u spread into empty land, and the harmonic one keeps a barrier
// shut.
#pragma once

#include "solver/cells/pullback.hpp"
#include "solver/transport/cell_terms.hpp"
#include "solver/transport/faces.hpp"
#include "solver/transport/side_flux.hpp"

namespace epifront {

class ResponsiveFaces {
public:
  /// A species that shuns its own kind diffuses through its taxis. A step's matrix must have that to be
  /// stable.
  enum class Use : std::uint8_t { fluxes, matrix };

  /// It fills `faces`, which must outlive it.
  ResponsiveFaces(Environment& environment, const Equations& equations, std::size_t species, Faces& faces);

  /// Whether another species can have the same faces.
  [[nodiscard]] bool serves(std::size_t species) const;
  [[nodiscard]] bool has_own_matrix() const { return !terms_.exprs()[crowding_].is(0); }

  /// After a change of the fields that events set.
  void forget() { is_known_ = false; }
  /// `state` has a plane for each species. Collective.
  void update(const Planes& state, Use use);
  /// Adds what crosses the sides, beyond the faces' own weights, to a row of rates.
  void add_sources(int local_j, double* rates) const;

  /// Takes the species, the axis, the cells along it from the present one, and the slope of the rate by that
  /// value.
  using AddSlope = std::function<void(std::size_t, int, int, double)>;
  /// Call it after `update`, and before `add_slopes`. Collective.
  void prepare_slopes(const Planes& state);
  /// Gives what the Jacobian of the cell's rate has beyond the weights. It leaves out how the taxis on an
  /// open or a valued side depends on the state.
  void add_slopes(const Planes& state, std::size_t species, int local_i, int local_j, const AddSlope& add);
  /// Adds the transpose of those slopes, times the weights on the species' rate. Call it after `update`.
  /// Collective.
  void pull_back(const Planes& state, std::size_t species, const Planes& weights, Planes& slopes);

private:
  using Term = CellTerms::Term;
  struct Pull {
    Term sensitivity;
    Term signal;
  };

  /// A weighted sum of the taxis on up to two faces, each given by the cell after it.
  struct SideTaxis {
    double speed = 0;
    std::array<std::array<int, 2>, 2> faces{};
    std::array<double, 2> weights{};
  };

  [[nodiscard]] double spacing(int axis) const { return domain_.grid().axes[axis].spacing(); }
  void fill_row(int axis, int local_j, Use use);
  void add_taxis(int axis, int local_j, int first, std::span<double> drifts) const;
  void drop_limiter_at_edges(int axis, int local_j, std::span<double> excess) const;
  [[nodiscard]] SideTaxis inward_taxis(int side, int local_i, int local_j) const;
  void update_sides(const Planes& state);
  void add_face_slopes(const Planes& state, std::size_t species, int axis, std::array<int, 2> face, int after,
                       const AddSlope& add) const;
  void add_side_slopes(SideFlux& flux, const Planes& state, std::size_t species, std::array<int, 2> cell,
                       const AddSlope& add) const;
  std::vector<SideFlux>& sides_of(std::size_t species);
  void prepare_pullback();
  void pull_back_inside(const Planes& state, std::size_t species, const Planes& weights, Planes& slopes);
  void add_term_weight(Term term, int axis, int i, int j, int end, double weight);
  void pull_back_climbs(int axis, int i, int j, double weight);
  void pull_back_side_taxis(const Planes& state, std::size_t species, const Planes& weights);
  void pull_back_face(const Planes& state, std::size_t species, int axis, int i, int j, double weight);

  Environment& environment_;
  const Domain& domain_;
  const Equations& equations_;
  std::size_t species_;
  Faces& faces_;

  CellTerms terms_;
  Term of_place_ = 0;
  Term of_state_ = 0;
  Term crowding_ = 0;
  std::array<Term, 4> drifts_{}; ///< On each side of a cell.
  std::vector<Pull> pulls_;
  bool is_steady_inside_ = false;
  bool is_known_ = false;

  std::vector<SideFlux> sides_; ///< Those of this rank that something may cross.
  std::map<std::size_t, std::vector<SideFlux>> sides_of_sharers_; ///< For their slopes.
  std::vector<std::vector<double>> sources_;
  Planes work_;

  std::vector<std::size_t> reads_; ///< The species in the terms.
  std::optional<CellTerms> slopes_;
  std::vector<Term> slope_terms_; ///< For each term, by each species that is read.

  std::optional<Pullback> pullback_;                      ///< Of the terms that depend on the state.
  std::vector<std::optional<std::size_t>> weight_planes_; ///< For each term, its place among those.
  Planes term_weights_;
};

/// Minus the sum of sensitivity x u x d(signal)/du over the species u, for the signals that `species` is part
/// of. Where it is positive, the species spreads as if this were added to its diffusion.
Expr crowding_of(const Equations& equations, std::size_t species);

} // namespace epifront
