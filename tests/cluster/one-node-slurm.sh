#!/bin/bash
# Runs a command against a throw-away SLURM cluster of one node. Needs root, and Debian's slurm-wlm,
# munge and iproute2.
#
# The daemons live in namespaces of their own. They see only a private loopback, the machine's own
# SLURM setup is left alone, and they all end with the command.
set -euo pipefail

if [ "$(id -u)" != 0 ]; then
    echo "error: starting SLURM's daemons needs root. Run this with sudo." >&2
    exit 1
fi
for tool in slurmctld slurmd munged ip; do
    if ! command -v "$tool" >/dev/null; then
        echo "error: $tool is missing. Install slurm-wlm, munge and iproute2." >&2
        exit 1
    fi
done
if [ $$ != 1 ]; then
    exec unshare --net --mount --pid --fork --kill-child --mount-proc bash "$0" "$@"
fi

ip link set lo up
# With 127.0.0.1 alone, the resolver decides that there is no IPv4 at all.
ip address add 127.0.0.2/8 dev lo

# Job steps lose SLURM_CONF, so the config has to be in its usual place.
home=/etc/slurm
mount -t tmpfs -o mode=755 tmpfs $home
mkdir $home/controller $home/node
node=$(hostname -s)
cat >$home/slurm.conf <<CONFIG
ClusterName=lvstates
SlurmUser=root
SlurmctldHost=$node(127.0.0.1)
AuthInfo=socket=$home/munge.socket
StateSaveLocation=$home/controller
SlurmctldPidFile=$home/controller/pid
SlurmdSpoolDir=$home/node
SlurmdPidFile=$home/node/pid
MailProg=/bin/true

# No control groups, and a node as it is described here rather than as it is found.
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
SlurmdParameters=config_overrides

SelectType=select/cons_tres
SelectTypeParameters=CR_Core_Memory
SchedulerParameters=sched_interval=1,batch_sched_delay=0
NodeName=$node NodeAddr=127.0.0.1 CPUs=2 RealMemory=8000
PartitionName=main Nodes=$node Default=YES
PartitionName=other Nodes=$node
CONFIG

await() {
    for _ in $(seq 100); do
        if eval "$1"; then return; fi
        sleep 0.2
    done
    echo "error: SLURM did not start." >&2
    tail $home/*.log >&2
    exit 1
}

mungekey --create --keyfile $home/munge.key
munged --foreground --socket $home/munge.socket --key-file $home/munge.key \
    --pid-file $home/munge.pid --seed-file $home/munge.seed &>$home/munge.log &
await "[ -S $home/munge.socket ]"
slurmctld -D &>$home/controller.log &
slurmd -D &>$home/node.log &
await "timeout 2 sinfo --noheader --format=%T 2>/dev/null | grep -q idle"

LVSTATES_TEST_CLUSTER=1 timeout --kill-after=10 600 "$@"
