// The far wake, which may be a thousand times as long as the front, and may oscillate.
#pragma once

#include "analysis/travelling/profile.hpp"

namespace epifront::travelling {

/// Whether nothing changes any more towards the back of the profile.
bool is_at_rest(const Front& front, const Profile& profile);

/// A steady profile, continued backwards until it is at rest, or as far as it can be followed.
Profile with_far_wake(const Front& front, const Profile& near);

} // namespace epifront::travelling
