// The seeds and the land ahead of a case's front, read from the case alone, without its mesh's data.
#pragma once

#include "analysis/land_choice.hpp"
#include "analysis/local_rest.hpp"
#include "analysis/study.hpp"
#include "inputs/case.hpp"

namespace epifront {

/// The species that start unevenly, or that a boundary or an event at the start brings in. The model is the
/// case's, at any values of its parameters.
Indices introduced_species(const Case& problem, const Model& model);

/// What the initial state says of the land ahead, where the equations vary and it has no one state.
struct LandAhead {
  Indices seeds;   ///< The introduced species that it lacks.
  Indices present; ///< The species that it has.
};
/// That is the commonest land which lacks an infected species or the followed one.
LandAhead land_ahead(const Case& problem);

class CaseOutset {
public:
  /// The study is of the case's model, at any values of its parameters. Both must outlive it.
  /// Throws NoAnswer where the equations vary in space or time, or the base state does not exist.
  CaseOutset(const Case& problem, Study& study);

  [[nodiscard]] const Invasions& invasions() const { return invasions_; }
  /// At the study's present inputs. Throws NoAnswer.
  [[nodiscard]] Outset outset() const;

  /// Whether the front is that of the model's one disease at the disease-free state, as in Study::wave.
  [[nodiscard]] bool is_plain() const;

private:
  [[nodiscard]] Vector base() const;

  const Case& problem_;
  Study& study_;
  Invasions invasions_;
  Outset chosen_;
  std::optional<Dynamics::Function> land_; ///< Of the base state. Without it, the study's start serves.
};

/// Whether the study alone says all that there is to say of the case's front, or why there is no v_min.
bool has_plain_front(const Case& problem, Study& study);
/// v_min of the case's front at the study's present inputs, whatever it invades. Throws NoAnswer.
Wave case_wave(const Case& problem, Study& study, Direction direction);

} // namespace epifront
