#!/usr/bin/env bash
# Runs a command beside a one-machine Slurm cluster, and stops the cluster afterwards.
# Call it as root under "unshare -n", so that the daemons have only a private loopback.
set -euo pipefail

dir=$(mktemp -d)
trap 'kill $(jobs -p) 2>/dev/null; wait; rm -rf "$dir"' EXIT
chmod 755 "$dir"
mkdir "$dir/state" "$dir/spool"
ip link set lo up
ip address add 127.0.0.2/8 dev lo # the resolver wants an address besides 127.0.0.1

export SLURM_CONF=$dir/slurm.conf
cat >"$SLURM_CONF" <<CONF
ClusterName=test
SlurmctldHost=localhost
SlurmUser=root
AuthType=auth/munge
AuthInfo=socket=$dir/munge.sock
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
ProctrackType=proctrack/linuxproc
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SlurmdParameters=config_overrides
StateSaveLocation=$dir/state
SlurmdSpoolDir=$dir/spool
SlurmctldPidFile=$dir/slurmctld.pid
SlurmdPidFile=$dir/slurmd.pid
NodeName=localhost CPUs=3
PartitionName=test Nodes=localhost Default=YES
CONF

# await gives a condition a minute, and shows the daemons' logs if it fails.
await() {
	for _ in $(seq 300); do
		"$@" && return
		sleep 0.2
	done
	tail "$dir"/*.log
	return 1
}
idle() { [[ $(sinfo --noheader --format=%t 2>/dev/null) == idle ]]; }

(umask 077 && head -c 128 /dev/urandom >"$dir/munge.key")
munged --foreground --force --key-file="$dir/munge.key" --socket="$dir/munge.sock" \
	--pid-file="$dir/munge.pid" --seed-file="$dir/munge.seed" &>"$dir/munged.log" &
await test -S "$dir/munge.sock"
slurmctld -D -c &>"$dir/slurmctld.log" &
slurmd -D -N localhost &>"$dir/slurmd.log" &
await idle

"$@"
