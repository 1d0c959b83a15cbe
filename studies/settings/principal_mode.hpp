// The least s at which A - L - s B is singular, where B has no negative entry and A - L no positive one off
// its diagonal. With B = I that is minus the growth rate, and with B = F it is 1/R0.
//
// SLEPc works on the inverse at a shift below s, which is moved closer as the estimates improve. A shift is
// below s exactly when the inverse keeps a positive vector positive, so the eigenvalue found is always the
// principal one. In a long wind the two eigenvectors lie at opposite ends, and no Krylov method in the plain
// norm can be trusted. So a result must also pass a test in which the left vector weighs the right one's
// residual. Otherwise the shift closes in until inverse iteration, which keeps the digits of every entry,
// passes it.
#pragma once

#include "studies/settings/cell_system.hpp"

namespace epifront {

struct Pencil {
  const CellValues& fixed;  ///< Each cell's A, row by row.
  const CellValues& weight; ///< Each cell's B.
  Decay tail;
};

struct PrincipalMode {
  double value = 0; ///< Infinite where B never leads back to itself.
  CellValues right;
  CellValues left;
};

/// `first_shift` is lowered by `stride`, which doubles, until it is below the value. With a stride of 0 there
/// is no result if it is not. Collective; throws NoAnswer.
std::optional<PrincipalMode> principal_mode(CellSystem& system, const Pencil& pencil, double first_shift,
                                            double stride, const Venue& venue);

} // namespace epifront
