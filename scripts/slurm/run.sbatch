#!/usr/bin/env bash
# One case on many ranks. The job stops before its time limit with a checkpoint, and requeues itself until the
# run is complete. Options after the case go to `epifront run`:
#
#   sbatch --ntasks=64 --time=2:00:00 run.sbatch case.yaml -o results
#
# EPIFRONT names the program, and EPIFRONT_LAUNCHER what starts it (default srun).
#SBATCH --job-name=epifront
#SBATCH --requeue
#SBATCH --open-mode=append
set -uo pipefail

read -ra launcher <<<"${EPIFRONT_LAUNCHER:-srun}"
export OMP_NUM_THREADS=1 OPENBLAS_NUM_THREADS=1
time_left=$(squeue --noheader --jobs "$SLURM_JOB_ID" --format %L)

# scancel and preemption send SIGTERM. The ranks then write a checkpoint, and Slurm decides what comes next.
ended_by_slurm=
trap 'ended_by_slurm=yes' TERM

"${launcher[@]}" "${EPIFRONT:-epifront}" run --resume --wall-time "$time_left" "$@"
status=$?
if ((status == 75)) && [[ -z $ended_by_slurm ]]; then exec scontrol requeue "$SLURM_JOB_ID"; fi
exit "$status"
