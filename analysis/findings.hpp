// All that `epifront analyze` finds out about a model.
#pragma once

#include "analysis/equilibria.hpp"
#include "analysis/invasions.hpp"
#include "analysis/travelling_wave.hpp"
#include "analysis/wave_polynomial.hpp"

namespace epifront {

/// An index for each parameter.
using Sensitivities = Answer<Vector>;

struct FrontFindings {
  struct Spread {
    Answer<Wave> straight;
    Answer<Wave> ray;
    Answer<Pace> pace = {}; ///< Of the straight front.
    /// Of its travelling wave. It has no reason where it was not sought.
    Answer<SelectedSpeed> selected = {};
  };
  using Spreads = std::array<Spread, 4>; ///< In the order of `directions`.
  /// One species against all the others.
  struct Invader {
    InvadedFront front;
    double growth_rate = 0;
    Answer<double> number; ///< The invasion number.
    Spreads waves;
  };

  Spreads waves;
  Sensitivities speed_sensitivity; ///< Of v_min along +x.
  /// What the waves invade in each direction, unless it is one disease at the disease-free state.
  std::array<Answer<InvadedFront>, 4> invaded;
  std::optional<std::size_t> invader; ///< The species whose invasion was asked for.
  Answer<Invader> invasion;
};

struct Findings : FrontFindings {
  struct Spectrum {
    std::vector<std::complex<double>> eigenvalues; ///< With the zeros of conserved totals.
    Stability stability = Stability::stable;       ///< Without them.
  };
  struct Endemic {
    Equilibrium equilibrium;
    Answer<Matrix> sensitivity; ///< A row for each species.
  };

  Answer<Vector> disease_free;
  Answer<Spectrum> spectrum;
  Answer<double> growth_rate;
  Answer<NextGeneration> next_generation;
  Sensitivities r0_sensitivity;
  Answer<std::vector<Endemic>> equilibria;
  std::vector<Answer<WaveRoots>> roots;

  /// Why the disease-free state is unstable although a small infection does not grow. Otherwise empty.
  [[nodiscard]] std::string other_instability() const;
};

/// `wave_speeds` are those at which the travelling-wave polynomial is solved.
Findings analyse(const Model& model, const std::vector<Expr>& start,
                 const std::vector<double>& wave_speeds = {});
Findings analyse(Study& study, const std::vector<double>& wave_speeds);

/// From the pace of a front of each shape.
Findings::Spread spread_of(const std::function<Pace(FrontShape)>& pace);

/// Of a quantity that is a function of the disease-free state.
Sensitivities indices_of(Study& study, const std::function<double(const Vector&)>& at_disease_free);

/// The parameters by the falling magnitude of their indices, with the unknown ones last.
Indices ranked(const Vector& indices);

} // namespace epifront
