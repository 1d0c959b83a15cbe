# Of inputs/ it sees only the plain structures of case.hpp, and links nothing.
epifront_library(solver
  SOURCES discretisation.cpp landscape.cpp memory_estimate.cpp simulation.cpp
          cells/cell_program.cpp cells/environment.cpp cells/equations.cpp cells/events.cpp
          cells/initial_state.cpp cells/recipes.cpp
          checkpoints/array_writer.cpp checkpoints/checkpoint.cpp checkpoints/hdf5_file.cpp
          failures/diagnosis.cpp failures/guilty_term.cpp failures/instability_watch.cpp failures/range_check.cpp
          kernels/kernel_choice.cpp
          methods/assembled_method.cpp methods/factored_method.cpp methods/factored_step.cpp
          methods/jacobian_assembly.cpp methods/petsc_internals.cpp methods/reaction_block.cpp
          methods/time_stepper.cpp
          pilot/calibration.cpp pilot/miniature.cpp pilot/pilot.cpp pilot/search.cpp pilot/trace_keeper.cpp
          pilot/twin_gap.cpp
          steps/crossings.cpp steps/growth_limit.cpp steps/step_policy.cpp steps/timeline.cpp steps/tolerance.cpp
          transport/faces.cpp transport/line_factors.cpp transport/line_solver.cpp transport/transport.cpp
  SIMD kernels/kernels.cpp
  USES epifront::models epifront::meshes epifront_hdf5)
set_source_files_properties(transport/line_factors.cpp PROPERTIES COMPILE_OPTIONS -O3)
