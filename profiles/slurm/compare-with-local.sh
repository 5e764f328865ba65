#!/usr/bin/env bash
# Run a tiny analysis locally, and again through this profile on a private one-node Slurm.
# Every chain's DICs and the connection counts must agree to the last digit.
# Needs tvp-tvar on the PATH, and what single-node.sh needs.
set -euo pipefail
here=$(dirname "$(realpath "$0")")
work=$(mktemp -d)
echo "Working in $work, which is kept if the check fails."

mkdir "$work"/{local,slurm}
tee "$work/local/config.yaml" >"$work/slurm/config.yaml" <<'CONFIG'
preset: tiny
data:
  sources: [{kind: nitime, regions: [LCau, LPut, LThal, LFpol, LAng]}]
model: {lags: 2, ranks: [2]}
mcmc: {chains: 2, iterations: 200, burn_in: 50}
CONFIG
chains=results/tiny/selection/nitime/chains.tsv
counts=results/tiny/connectivity/nitime/counts.tsv

cd "$work/local"
tvp-tvar run "$chains" "$counts" --cores 1 --quiet rules

# This Slurm has no accounting database, and its file system no delay.
cd "$work/slurm"
"$here/single-node.sh" bash -e -c '
    tvp-tvar run "$@"
    squeue --states all --sort i --Format JobID:7,Comment:60,NumCPUs:6,TimeLimit:12,MinMemory:12,State
' -- "$chains" "$counts" --profile "$here" --slurm-status-command squeue --slurm-no-account \
    --slurm-init-seconds-before-status-checks 3 --latency-wait 5

without_cpu_time() {
    awk -F '\t' -v OFS='\t' 'NR == 1 { for (i = 1; i <= NF; i++) if ($i == "cpu_seconds") skip = i }
        { $skip = "-"; print }' "$1"
}
diff <(without_cpu_time "../local/$chains") <(without_cpu_time "$chains")
diff "../local/$counts" "$counts"
echo "Slurm and the local run agree on all $(($(wc -l <"$chains") - 1)) chains' DICs, and on the counts."
rm -r "$work"
