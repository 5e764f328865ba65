#!/usr/bin/env bash
# Run a command beside a private one-node Slurm, which ends with it:
#
#     sudo profiles/slurm/single-node.sh COMMAND...
#
# Needs root and Debian's slurmctld, slurmd, slurm-client, munge and iproute2. The daemons bind
# every interface, so they get a network namespace with only loopback. The mount namespace hides
# the machine's own Slurm configuration, and the process namespace leaves no job behind.
set -euo pipefail

if (($# == 0)); then
    echo "usage: $0 COMMAND..." >&2
    exit 2
fi
if [[ $1 != --inside ]]; then
    exec unshare --net --mount --pid --fork --kill-child --mount-proc bash "$0" --inside "$@"
fi
shift

# Not under TMPDIR: Slurm needs short paths without spaces.
state=$(mktemp -d -p /tmp)
trap 'rm -rf "$state"' EXIT
chmod 755 "$state"
mkdir "$state"/{etc,state,spool}
host=$(hostname -s)

ip link set lo up
# With 127.0.0.1 alone, the resolver takes the machine to have no IPv4 address.
ip address add 127.0.0.2/8 dev lo

cat >"$state/etc/slurm.conf" <<CONF
ClusterName=single
SlurmctldHost=$host(127.0.0.1)
SlurmUser=root
AuthType=auth/munge
AuthInfo=socket=$state/munge.socket
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
JobAcctGatherType=jobacct_gather/none
MpiDefault=none
SelectType=select/cons_tres
SelectTypeParameters=CR_Core_Memory
SlurmdParameters=config_overrides
MinJobAge=86400
StateSaveLocation=$state/state
SlurmdSpoolDir=$state/spool
SlurmctldPidFile=$state/slurmctld.pid
SlurmdPidFile=$state/slurmd.pid
SlurmctldLogFile=$state/slurmctld.log
SlurmdLogFile=$state/slurmd.log
NodeName=$host NodeAddr=127.0.0.1 CPUs=$(nproc) RealMemory=$(awk '/MemTotal/ {print int($2 / 1024)}' /proc/meminfo)
PartitionName=main Nodes=$host Default=YES State=UP
CONF
# The executor plugin drops SLURM_CONF, so the file has to be in the default place.
mount --bind "$state/etc" /etc/slurm

mungekey --create --keyfile "$state/munge.key"
munged --force --key-file "$state/munge.key" --socket "$state/munge.socket" \
    --pid-file "$state/munge.pid" --log-file "$state/munge.log" --seed-file "$state/munge.seed"
slurmctld
slurmd

until [[ $(sinfo --noheader --format %t) == idle ]]; do
    if ((SECONDS > 60)); then
        echo "Slurm did not start:" >&2
        tail "$state"/*.log >&2
        exit 1
    fi
    sleep 1
done
"$@"
