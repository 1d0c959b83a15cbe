// plant-malaria in one place for many biting rates, as `sweep plant-malaria --vary b=0.45:0.55:N --run` has
// it: by CVODE's BDF with a written-out Jacobian, or by Boost's Dormand-Prince method. Usage: ensemble
// cvode|dopri N RTOL FILE. The file gets each run's last I_h.
#include "benchmarks/outbreak.hpp"

#include <boost/numeric/odeint.hpp>
#include <cvode/cvode.h>
#include <nvector/nvector_serial.h>
#include <string>
#include <sunlinsol/sunlinsol_dense.h>
#include <sunmatrix/sunmatrix_dense.h>

namespace {

using namespace outbreak;

constexpr Cell start{0.99, 0, 0.01, 0, 0.5, 1, 0, 0};
constexpr double atol_over_rtol = 1e-3;

Cell& cell_of(N_Vector vector) {
  return *reinterpret_cast<Cell*>(N_VGetArrayPointer(vector));
}

int rates(double /*t*/, N_Vector state, N_Vector result, void* biting) {
  cell_of(result) = reactions(cell_of(state), *static_cast<double*>(biting));
  return 0;
}

int slopes(double /*t*/, N_Vector state, N_Vector /*rates*/, SUNMatrix matrix, void* biting,
           N_Vector /*work*/, N_Vector /*more*/, N_Vector /*most*/) {
  const Cell& u = cell_of(state);
  const double on_humans = *static_cast<double*>(biting) * to_humans;
  const double on_mosquitoes = *static_cast<double*>(biting) * to_mosquitoes;
  const auto at = [&](Species row, Species column) -> double& {
    return SUNDenseMatrix_Column(matrix, column)[row];
  };
  at(S_h, S_h) = -human_death - (at(E_h, S_h) = on_humans * u[I_m]);
  at(S_h, I_m) = -(at(E_h, I_m) = on_humans * u[S_h]);
  at(S_h, I_h) = malaria_death;
  at(S_h, R_h) = waning;
  at(E_h, E_h) = -human_death - (at(I_h, E_h) = human_onset);
  at(I_h, I_h) = -malaria_death - human_death - (at(R_h, I_h) = recovery);
  at(R_h, R_h) = -human_death - waning;
  at(P, P) = plant_growth * (1 - 2 * u[P]) - plant_removal;
  at(S_m, P) = recruitment;
  at(S_m, S_m) = -mosquito_death - (at(E_m, S_m) = on_mosquitoes * u[I_h]);
  at(S_m, I_h) = -(at(E_m, I_h) = on_mosquitoes * u[S_m]);
  at(E_m, E_m) = -mosquito_death - (at(I_m, E_m) = mosquito_onset);
  at(I_m, I_m) = -mosquito_death;
  return 0;
}

/// Each value is a biting rate over the model's own, and becomes its run's result.
void by_cvode(std::vector<double>& values, double rtol) {
  constexpr long most_steps = 100'000;
  SUNContext context = nullptr;
  SUNContext_Create({}, &context);
  N_Vector state = N_VNew_Serial(species_count, context);
  SUNMatrix matrix = SUNDenseMatrix(species_count, species_count, context);
  void* solver = CVodeCreate(CV_BDF, context);
  cell_of(state) = start;
  CVodeInit(solver, rates, 0, state);
  CVodeSStolerances(solver, rtol, atol_over_rtol * rtol);
  CVodeSetMaxNumSteps(solver, most_steps);
  CVodeSetLinearSolver(solver, SUNLinSol_Dense(state, matrix, context), matrix);
  CVodeSetJacFn(solver, slopes);
  for (double& value : values) {
    cell_of(state) = start;
    CVodeReInit(solver, 0, state);
    CVodeSetUserData(solver, &value);
    double reached = 0;
    value = CVode(solver, end_time, state, &reached, CV_NORMAL) >= 0 ? cell_of(state)[I_h] : NAN;
  }
}

void by_dormand_prince(std::vector<double>& values, double rtol) {
  namespace odeint = boost::numeric::odeint;
  constexpr double first_step = 0.1;
  for (double& value : values) {
    Cell state = start;
    const auto system = [biting = value](const Cell& u, Cell& result, double /*t*/) {
      result = reactions(u, biting);
    };
    odeint::integrate_adaptive(
        odeint::make_controlled(atol_over_rtol * rtol, rtol, odeint::runge_kutta_dopri5<Cell>()), system,
        state, 0.0, end_time, first_step);
    value = state[I_h];
  }
}

} // namespace

int main(int argc, char** argv) { // NOLINT(bugprone-exception-escape): any ends the benchmark.
  if (argc != 5) return 2;
  std::vector<double> values(std::stoul(argv[2]));
  for (std::size_t k = 0; k < values.size(); ++k)
    values[k] = 0.9 + 0.2 * static_cast<double>(k) / static_cast<double>(values.size() - 1);
  timed(
      [&] { (std::string(argv[1]) == "cvode" ? by_cvode : by_dormand_prince)(values, std::stod(argv[3])); });
  save(argv[4], values);
}
