#!/usr/bin/env bash
# A sweep, with its points shared among the ranks. The job stops before its time limit and requeues itself
# until every point is finished. One point must fit into one job. Options after the case go to `epifront sweep`:
#
#   sbatch --ntasks=64 --time=2:00:00 sweep.sbatch case.yaml --vary b=0.1:0.9:200 --run -o results
#
# EPIFRONT names the program, and EPIFRONT_LAUNCHER what starts it (default srun).
#SBATCH --job-name=epifront-sweep
#SBATCH --requeue
#SBATCH --open-mode=append
set -uo pipefail

read -ra launcher <<<"${EPIFRONT_LAUNCHER:-srun}"
export OMP_NUM_THREADS=1 OPENBLAS_NUM_THREADS=1
time_left=$(squeue --noheader --jobs "$SLURM_JOB_ID" --format %L)

# scancel and preemption send SIGTERM. Finished points are kept, and Slurm decides what comes next.
ended_by_slurm=
trap 'ended_by_slurm=yes' TERM

"${launcher[@]}" "${EPIFRONT:-epifront}" sweep --resume --wall-time "$time_left" "$@"
status=$?
if ((status == 75)) && [[ -z $ended_by_slurm ]]; then exec scontrol requeue "$SLURM_JOB_ID"; fi
exit "$status"
