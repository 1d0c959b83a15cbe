// The speed at which a small infection spreads, from the equations linearised ahead of the front.
#pragma once

#include "analysis/dispersion.hpp"
#include "analysis/dynamics.hpp"
#include "analysis/index_sets.hpp"

namespace epifront {

/// du/dt = J u + div(D grad u - K u) for some species that the land ahead lacks.
struct Invasion {
  Indices species;
  Matrix jacobian;
  Vector diffusion;
  std::array<Vector, 2> drift;
  Indices degenerate =
      {}; ///< Species that do not diffuse ahead of the front, but do where they or others are present.
  std::string obstacle = {}; ///< Why these equations do not give its speed, if they do not.

  /// Those of its species that are listed.
  [[nodiscard]] Invasion only(const Indices& kept) const;
  /// The species that feed `target`, itself included. A second disease does not carry the first one's front.
  [[nodiscard]] Invasion feeding(std::size_t target) const;
  /// The distinct results of `feeding`, without those that are part of another.
  [[nodiscard]] std::vector<Invasion> strains() const;

  /// The species that `sources` feed, themselves included.
  [[nodiscard]] Invasion fed_by(const Indices& sources) const;
  /// The irreducible parts: in each, every species feeds every other.
  [[nodiscard]] std::vector<Invasion> parts() const;
  /// Without the parts that fade and that nothing feeds, as an empty group does, unless they hold a seed.
  [[nodiscard]] Invasion lasting(Indices seeds = {}) const;

  [[nodiscard]] bool grows() const;
  /// Whether it diffuses only where it is already present.
  [[nodiscard]] bool lacks_tail() const;
  [[nodiscard]] bool is_sharp() const { return lacks_tail() && grows(); }
  /// Whether any of the species diffuses or drifts.
  [[nodiscard]] bool moves() const;

  /// sigma: the growth rate of a tail.
  [[nodiscard]] double growth(const Decay& decay) const;
  /// The same where each species' movement adds `transport` to its own growth.
  [[nodiscard]] double growth(const Vector& transport) const;

  /// v_min of a straight front: see pace.hpp. Throws NoAnswer where infection does not grow.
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

/// For species that `state` lacks. `movement` has a row for each, with the values of `movement_of`.
Invasion linearise(const Dynamics& dynamics, const Vector& state, const Indices& species,
                   const Matrix& movement);

/// The diffusion and the two drifts of each of some species in turn.
std::vector<Expr> movement_of(const Model& model, const Indices& species);
std::vector<Expr> infected_movement(const Model& model);
/// With their taxis too, which adds nothing on uniform land unless its signal varies over that land.
std::vector<Expr> all_movement_of(const Model& model, const Indices& species);

/// Whether a species that does not diffuse on empty land may do so once the invaders are there.
bool spreads_when_present(const Species& mover, const Indices& invaders);

constexpr const char* sharp_front_reason =
    "the diffusion vanishes ahead of the front, so the front is sharp and has no linear speed";
constexpr const char* nonlocal_reason =
    "a mean or an integral ties all places together, so no front has a speed of its own";

} // namespace epifront
