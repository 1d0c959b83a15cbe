// textbook CELLS FILE [PETSC OPTIONS]: the outbreak as PETSc's tutorials would have it, with a DMDA, an
// assembled block Jacobian, and GMRES with ILU.
#include "benchmarks/outbreak.hpp"

#include <algorithm>
#include <petscdmda.h>
#include <petscts.h>
#include <string>

namespace {

using namespace outbreak;
using Block = std::array<Cell, species_count>;

Block reaction_jacobian(const Cell& u) {
  Block slopes{};
  const auto flow = [&](int from, int to, int by, double slope) {
    slopes[from][by] -= slope;
    slopes[to][by] += slope;
  };
  flow(S_h, E_h, S_h, to_humans * u[I_m]);
  flow(S_h, E_h, I_m, to_humans * u[S_h]);
  flow(E_h, I_h, E_h, human_onset);
  flow(I_h, R_h, I_h, recovery);
  flow(I_h, S_h, I_h, malaria_death);
  flow(R_h, S_h, R_h, waning);
  flow(S_m, E_m, S_m, to_mosquitoes * u[I_h]);
  flow(S_m, E_m, I_h, to_mosquitoes * u[S_m]);
  flow(E_m, I_m, E_m, mosquito_onset);
  for (int s = 0; s < species_count; ++s)
    slopes[s][s] -= s < P    ? human_death
                    : s == P ? plant_removal - plant_growth * (1 - 2 * u[P])
                             : mosquito_death;
  slopes[S_m][P] = recruitment;
  return slopes;
}

struct Neighbour {
  PetscInt i;
  PetscInt j;
  double weight;
};

std::array<Neighbour, 4> neighbours(PetscInt i, PetscInt j, PetscInt n, const Stencil& stencil) {
  return {{{std::max<PetscInt>(i - 1, 0), j, stencil.west},
           {std::min(i + 1, n - 1), j, stencil.east},
           {i, std::max<PetscInt>(j - 1, 0), stencil.vertical},
           {i, std::min(j + 1, n - 1), stencil.vertical}}};
}

PetscErrorCode residual(DMDALocalInfo* grid, PetscReal /*t*/, void* values, void* derivatives, void* results,
                        void* /*context*/) {
  const auto* const* u = static_cast<Cell**>(values);
  const Stencil stencil(grid->mx);
  for (PetscInt j = grid->ys; j < grid->ys + grid->ym; ++j) {
    for (PetscInt i = grid->xs; i < grid->xs + grid->xm; ++i) {
      Cell rates = reactions(u[j][i]);
      for (const Neighbour& next : neighbours(i, j, grid->mx, stencil))
        for (int s = first_moving; s < species_count; ++s)
          rates[s] += next.weight * (u[next.j][next.i][s] - u[j][i][s]);
      for (int s = 0; s < species_count; ++s)
        static_cast<Cell**>(results)[j][i][s] = static_cast<Cell**>(derivatives)[j][i][s] - rates[s];
    }
  }
  return PetscErrorCode{};
}

PetscErrorCode jacobian(DMDALocalInfo* grid, PetscReal /*t*/, void* values, void* /*derivatives*/,
                        PetscReal shift, Mat /*applied*/, Mat matrix, void* /*context*/) {
  const Stencil stencil(grid->mx);
  for (PetscInt j = grid->ys; j < grid->ys + grid->ym; ++j) {
    for (PetscInt i = grid->xs; i < grid->xs + grid->xm; ++i) {
      const MatStencil row{0, j, i, 0};
      Block own = reaction_jacobian(static_cast<Cell**>(values)[j][i]);
      for (const Neighbour& next : neighbours(i, j, grid->mx, stencil)) {
        if (next.i == i && next.j == j) continue;
        const MatStencil column{0, next.j, next.i, 0};
        Block coupling{};
        for (int s = first_moving; s < species_count; ++s)
          own[s][s] += coupling[s][s] = -next.weight;
        PetscCall(MatSetValuesBlockedStencil(matrix, 1, &row, 1, &column, coupling[0].data(), INSERT_VALUES));
      }
      for (int s = 0; s < species_count; ++s)
        for (int by = 0; by < species_count; ++by)
          own[s][by] = (s == by ? shift : 0) - own[s][by];
      PetscCall(MatSetValuesBlockedStencil(matrix, 1, &row, 1, &row, own[0].data(), INSERT_VALUES));
    }
  }
  PetscCall(MatAssemblyBegin(matrix, MAT_FINAL_ASSEMBLY));
  return MatAssemblyEnd(matrix, MAT_FINAL_ASSEMBLY);
}

} // namespace

int main(int argc, char** argv) {
  if (argc < 3) return std::fputs("usage: textbook CELLS FILE [PETSC OPTIONS]\n", stderr), 2;
  PetscCall(PetscInitialize(&argc, &argv, nullptr, nullptr));
  const int n = std::stoi(argv[1]);
  DM grid = nullptr;
  PetscCall(DMDACreate2d(PETSC_COMM_SELF, DM_BOUNDARY_NONE, DM_BOUNDARY_NONE, DMDA_STENCIL_STAR, n, n, 1, 1,
                         species_count, 1, nullptr, nullptr, &grid));
  PetscCall(DMSetMatType(grid, MATBAIJ));
  PetscCall(DMSetUp(grid));
  PetscCall(DMDATSSetIFunctionLocal(grid, INSERT_VALUES, residual, nullptr));
  PetscCall(DMDATSSetIJacobianLocal(grid, jacobian, nullptr));

  Vec state = nullptr;
  Cell** u = nullptr;
  PetscCall(DMCreateGlobalVector(grid, &state));
  PetscCall(DMDAVecGetArray(grid, state, &u));
  for (int j = 0; j < n; ++j)
    for (int i = 0; i < n; ++i)
      u[j][i] = initial_cell(i, j, n);
  PetscCall(DMDAVecRestoreArray(grid, state, &u));

  TS stepper = nullptr;
  PetscCall(TSCreate(PETSC_COMM_SELF, &stepper));
  PetscCall(TSSetDM(stepper, grid));
  PetscCall(TSSetType(stepper, TSROSW));
  PetscCall(TSSetMaxTime(stepper, end_time));
  PetscCall(TSSetExactFinalTime(stepper, TS_EXACTFINALTIME_MATCHSTEP));
  PetscCall(TSSetFromOptions(stepper));
  timed([&] { PetscCallAbort(PETSC_COMM_SELF, TSSolve(stepper, state)); });

  std::vector<double> infectious;
  PetscCall(DMDAVecGetArrayRead(grid, state, &u));
  for (int j = 0; j < n; ++j)
    for (int i = 0; i < n; ++i)
      infectious.push_back(u[j][i][I_h]);
  PetscCall(DMDAVecRestoreArrayRead(grid, state, &u));
  save(argv[2], infectious);
  PetscCall(TSDestroy(&stepper));
  PetscCall(VecDestroy(&state));
  PetscCall(DMDestroy(&grid));
  return PetscFinalize();
}
