#!/usr/bin/env bash
# A sweep on a SLURM allocation:  sbatch configs/cluster/slurm.sh --variants all --seeds 0-99
# fsrun must be on the PATH of every node. A requeued job resumes.
#SBATCH --job-name=fsrun
#SBATCH --nodes=4
#SBATCH --ntasks-per-node=1
#SBATCH --exclusive
#SBATCH --time=04:00:00
#SBATCH --requeue
#SBATCH --signal=B:TERM@30
set -euo pipefail

# In the environment, as srun passes that on and others cannot read it.
RAY_AUTH_TOKEN=$(od -An -N32 -tx1 /dev/urandom | tr -d ' \n')
export RAY_AUTH_TOKEN
head=${SLURMD_NODENAME:-$(hostname)}
port=$((20000 + SLURM_JOB_ID % 10000))

fsrun cluster start --host "$head" --port "$port" &
if ((SLURM_JOB_NUM_NODES > 1)); then
    others=$((SLURM_JOB_NUM_NODES - 1))
    srun --nodes="$others" --ntasks="$others" --exclude="$head" --cpu-bind=none --no-kill \
        --kill-on-bad-exit=0 fsrun cluster join "$head:$port" &
fi
for _ in $(seq 60); do
    (: <"/dev/tcp/$head/$port") 2>/dev/null && break
    sleep 1
done

# SLURM ends the nodes with the job, and its warning signal goes straight to the sweep.
exec fsrun sweep --address "$head:$port" "$@"
