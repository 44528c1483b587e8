#!/usr/bin/env bash
# Runs sharded checks on a private Slurm cluster of one node, on loopback. It
# kills a shard in mid-run, submits again, and wants the right answer.
set -euo pipefail
cd "$(dirname "$0")/.."

fail() { echo "slurm test: $*" >&2; exit 1; }

((EUID == 0)) || { echo "skipped: slurmd needs root"; exit 0; }
if ! command -v slurmctld slurmd sbatch pgrep | wc -l | grep -qx 4; then
	apt-get update -qq
	DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends slurmctld slurmd slurm-client procps
fi

work=$(mktemp -d)
daemons=()
cleanup() {
	status=$?
	((status == 0)) || tail -n 20 "$work"/*.log >&2 || true
	timeout 10 scancel --user=root 2>/dev/null || true
	((${#daemons[@]} == 0)) || kill "${daemons[@]}" 2>/dev/null || true
	wait || true
	rm -rf "$work"
}
trap cleanup EXIT

export SLURM_CONF=$work/slurm.conf
port=$((20000 + $$ % 10000))
mkdir "$work/state" "$work/spool"
cat >"$SLURM_CONF" <<EOF
ClusterName=linrefine
SlurmctldHost=localhost(127.0.0.1)
SlurmctldPort=$port
SlurmdPort=$((port + 1))
CommunicationParameters=NoInAddrAny,NoCtldInAddrAny
AuthType=auth/none
CredType=cred/none
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
JobAcctGatherType=jobacct_gather/none
MpiDefault=none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SchedulerParameters=batch_sched_delay=0,sched_interval=1
SlurmUser=root
StateSaveLocation=$work/state
SlurmdSpoolDir=$work/spool
SlurmctldPidFile=$work/slurmctld.pid
SlurmdPidFile=$work/slurmd.pid
ReturnToService=2
SlurmdParameters=config_overrides
NodeName=localhost NodeAddr=127.0.0.1 CPUs=2 State=UNKNOWN
PartitionName=test Nodes=localhost Default=YES State=UP
EOF
slurmctld -D >"$work/slurmctld.log" 2>&1 &
daemons+=($!)
slurmd -D -N localhost >"$work/slurmd.log" 2>&1 &
daemons+=($!)

# within SECONDS COMMAND... tries the command until it succeeds.
within() {
	local end=$((SECONDS + $1))
	shift
	until "$@"; do
		((SECONDS < end)) || fail "timed out waiting for: $*"
		sleep 0.05
	done
}
node_is_idle() { [[ $(sinfo -h -o %t 2>/dev/null) == idle ]]; }
queue_is_empty() { [[ -z $(squeue -h) ]]; }

# Every path and argument has what a shell or Slurm would interpret.
home="$work/it's a \"50%j\" \$(touch pwned)"
mkdir "$home"
linrefine=$home/linrefine
go build -o "$linrefine" ./cmd/linrefine
cp examples/treiber/treiber.go "$home/my model.go"
cd "$home"
within 60 node_is_idle

echo "a shard is killed, and the verdict is unknown"
submit=("$linrefine" submit --shards 3 --dir "run one" --sbatch='--comment=two words')
check=(lin "my model.go" --threads 3 --ops 3 --workers 1 --setup 'Push(1); Pop()')
"${submit[@]}" -- "${check[@]}"
within 60 pkill -KILL -f -- "--shard 2/3 --out $work"
within 600 queue_is_empty
grep -q 'Not finished: shard 2 of 3' "run one/result.txt" || fail "the killed shard is not listed"
grep -q 'exit status 3' "run one/result.txt" || fail "the verdict is not unknown"

echo "submitting again runs that shard alone, and the check holds"
before=$(stat -c %y "run one"/shard-[13]-of-3.json)
timeout 600 "${submit[@]}" --wait -- "${check[@]}" >again.txt 2>&1 || fail "the second submission: $(cat again.txt)"
grep -q 'submitted shard 2 of 3' again.txt || fail "other shards were submitted: $(cat again.txt)"
[[ $(stat -c %y "run one"/shard-[13]-of-3.json) == "$before" ]] || fail "a finished shard ran again"
grep -q 'exit status 0' "run one/result.txt" || fail "the merge job does not say that it holds"

echo "a broken model gives the witness of one run, from the printed script"
check=(lin "my model.go" --impl Broken)
"$linrefine" submit --shards 4 --dir "run two" --print --wait -- "${check[@]}" | timeout 600 sh
status=0
"$linrefine" "${check[@]}" >alone.txt || status=$?
((status == 1)) || fail "the broken model exits with $status"
grep -q 'exit status 1' "run two/result.txt" || fail "the merge job does not say that it fails"
report() { sed '/ states in /,$d' "$1"; }
diff <(report alone.txt) <(report "run two/result.txt") || fail "the merged report differs"

[[ -z $(find "$work" -name pwned) ]] || fail "a path was run as a command"
echo "slurm: 3 passed, 0 failed"
