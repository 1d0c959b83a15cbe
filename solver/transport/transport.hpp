// div(D grad u - K u - chi u grad H) for the moving species, with the boundaries.
#pragma once

#include "solver/transport/responsive_faces.hpp"

namespace epifront {

/// Moving species are counted by m: their place in Equations::moving.
class Transport {
public:
  /// Collective.
  Transport(Environment& environment, const Equations& equations);

  /// Brings coefficients and boundary values up to the clock. Collective.
  void update(Scope scope = Scope::time_dependent);

  /// Then brings the faces that depend on the state up to `values`, which has a plane for each species. It is
  /// collective where there are such faces.
  void respond(const Planes& values);
  /// Gives some of them the weights for the matrix of a step, and returns whether any differ from the
  /// fluxes'.
  bool respond_for_matrix(const Planes& values);
  /// Null for a species whose faces do not depend on the state, and that has no taxis.
  [[nodiscard]] ResponsiveFaces* response(std::size_t m) const { return responses_[group_of_[m]].get(); }

  /// Fills the ghost cells that `rates` reads, in the planes `which`. Collective.
  void exchange_ghosts(Planes& values, std::span<const std::size_t> which) const;
  /// How many cells away from a cell its rates read.
  [[nodiscard]] int ghosts_read() const { return ghosts_read_; }

  /// What movement adds to the rates of species m in one row. Its values are `plane` of `values`. Where
  /// movement is borrowed, each species must be in its own plane.
  void rates(std::size_t m, const Planes& values, std::size_t plane, int local_j, double* result) const;

  /// From now on the fluxes of species m are linear: they do without the limiter. Its values then stand for u
  /// divided by exp(-tail[0] x - tail[1] y), with the exponents per unit of length.
  void make_linear(std::size_t m, std::array<double, 2> tail) { tails_[m] = tail; }
  /// Whether the drift of species m is so strong for this rank's cells that its fluxes have a limited part.
  [[nodiscard]] bool needs_limiter(std::size_t m) const;

  /// Species that move alike share their faces.
  [[nodiscard]] const std::deque<Faces>& groups() const { return groups_; }
  [[nodiscard]] std::size_t group_of(std::size_t m) const { return group_of_[m]; }
  [[nodiscard]] const Faces& faces(std::size_t m) const { return groups_[group_of_[m]]; }

private:
  /// What one side's value or flux adds to the cells along it.
  struct Source {
    int side;
    bool varies_in_time;
    PointProgram program;
    std::vector<double> rates;
  };

  /// Its faces and sources are listed after those of the moving species, at the place `m`.
  struct Borrowed {
    std::size_t m;
    std::size_t of; ///< A species.
    double weight;
  };

  void add_plain(Environment& environment, const Species& mover, const Sides& sides);
  void add_responsive(Environment& environment, const Equations& equations, std::size_t species);
  void own_rates(std::size_t m, const Planes& values, std::size_t plane, int local_j, double* result) const;
  void update_sources(Scope scope);
  void add_limited_fluxes(std::size_t m, const double* u, std::ptrdiff_t stride, int local_j,
                          double* result) const;
  void add_tail(std::size_t m, std::array<double, 2> tail, const double* u, std::ptrdiff_t stride,
                int local_j, double* result) const;

  const Domain& domain_;
  std::deque<Faces> groups_;
  std::vector<std::unique_ptr<ResponsiveFaces>> responses_; ///< For each group.
  std::vector<std::size_t> group_of_;
  std::vector<std::vector<Source>> sources_;
  std::vector<std::optional<std::array<double, 2>>> tails_;
  std::vector<std::vector<Borrowed>> borrowed_; ///< For each moving species.
  mutable Planes borrowed_row_;
  int ghosts_read_ = 1;
};

/// The slope on the face before `cell`, along the axis on which cells are `stride` apart, as weights on the
/// three cells around the upwind one. `excess` gives the direction.
struct LimitedSlope {
  LimitedSlope(const double* cell, std::ptrdiff_t stride, double excess);
  int upwind;  ///< In cells from `cell`.
  int forward; ///< 1 or -1: the direction of the drift.
  SlopeWeights weights;
  double value;
};

} // namespace epifront
