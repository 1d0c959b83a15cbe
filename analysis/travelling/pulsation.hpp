// Whether a steady front is the one that a run would show.
#pragma once

#include "analysis/travelling/profile.hpp"

namespace epifront::travelling {

/// Long implicit steps also settle on a wave that is unstable. So this disturbs a steady profile, and follows
/// it with short steps that damp very little. Throws NoAnswer if the speed strays further and further.
void require_no_pulsation(const Front& front, const Profile& steady);

} // namespace epifront::travelling
