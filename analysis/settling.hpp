// Where a model comes to rest.
#pragma once

#include "analysis/subsystem.hpp"

namespace epifront {

/// How many steps to spend on a model that may never come to rest.
enum class Patience : std::uint8_t { little, full };

/// The equilibrium that the subsystem reaches from its start. Throws NoAnswer if it never comes to rest.
Vector settle(const Subsystem& subsystem, Patience patience = Patience::full);

/// Where the model settles from `initial` with the infected species held at zero, once those who start
/// infected count as susceptible. Throws NoAnswer.
Vector disease_free_state(const Dynamics& dynamics, const Vector& initial,
                          Patience patience = Patience::full);

/// The same for many values of the parameters. It does not settle again while the healthy species' start and
/// rates are as they last were.
class DiseaseFreeMemory {
public:
  explicit DiseaseFreeMemory(const Dynamics& dynamics);
  Vector operator()(const Dynamics& dynamics, const Vector& initial);

private:
  Indices inputs_; ///< Those of the healthy species' rates without infection.
  Vector last_inputs_;
  Vector last_start_;
  Vector last_state_;
};

} // namespace epifront
