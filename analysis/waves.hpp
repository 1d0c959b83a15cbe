// The speed at which a small infection spreads, from the equations linearised ahead of the front.
#pragma once

#include "analysis/dispersion.hpp"
#include "analysis/dynamics.hpp"

namespace epifront {

/// du/dt = J u + div(D grad u - K u) for some of the infected species.
struct Invasion {
  Indices species;
  Matrix jacobian;
  Vector diffusion;
  std::array<Vector, 2> drift;

  /// The species that feed `target`, itself included. A second disease does not carry the first one's front.
  [[nodiscard]] Invasion feeding(std::size_t target) const;
  /// The distinct results of `feeding`, without those that are part of another.
  [[nodiscard]] std::vector<Invasion> strains() const;

  /// Whether any of the species diffuses or drifts.
  [[nodiscard]] bool moves() const;

  /// sigma: the growth rate of a tail.
  [[nodiscard]] double growth(const Decay& decay) const;
  /// The same where each species' movement adds `transport` to its own growth.
  [[nodiscard]] double growth(const Vector& transport) const;

  /// v_min of a straight front: the least sigma/lambda. Throws NoAnswer where infection does not grow.
  [[nodiscard]] Wave minimum_speed(Direction direction) const;
  /// The speed along a ray from a point outbreak in 2-D (Freidlin & Gartner).
  /// Throws NoAnswer also where a cross wind carries the outbreak off the ray.
  [[nodiscard]] Wave ray_speed(Direction direction) const;
};

/// Linearises a model at its disease-free states.
class Linearisation {
public:
  /// Throws NoAnswer without infected species, or where the coefficients vary in space or time.
  explicit Linearisation(const Dynamics& dynamics);
  [[nodiscard]] Invasion at(const Vector& disease_free) const;

private:
  const Dynamics& dynamics_;
  Dynamics::Function movement_;
};

/// The diffusion and the two drifts of each infected species in turn.
std::vector<Expr> infected_movement(const Model& model);

} // namespace epifront
