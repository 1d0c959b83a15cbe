// From a rough profile to a steady one, by following the equations in a frame that moves with the front.
#pragma once

#include "analysis/travelling/profile.hpp"

namespace epifront::travelling {

/// The front and its near wake, in the accurate scheme on a mesh that suits them. Where the invaders grow,
/// the tail keeps the guess's decay rate at the last node, and the speed is whatever that gives. Throws
/// NoAnswer if the front takes no steady shape.
Profile steady_front(const Front& front, Profile guess);

} // namespace epifront::travelling
