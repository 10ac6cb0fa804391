#!/usr/bin/env bash
# Starts a one-node Slurm from Debian's packages, runs a sweep through it, compares the answer with
# that of a local run, and stops Slurm again. Run it as root on a machine that you can spare.
#
#   deploy/slurm/one-node.sh [DEGREES]      default 8-9; $DARBOUX names the command
#
# All state is in a temporary folder, and the daemons use the loopback interface.
set -euo pipefail
degrees=${1:-8-9}
darboux=${DARBOUX:-$(cd "$(dirname "$0")/../.." && pwd)/.venv/bin/darboux}
[[ $degrees =~ ^[-0-9.,\ ]+$ ]] || { echo "DEGREES is a number or a range" >&2; exit 2; }
[[ -x $darboux ]] || { echo "There is no $darboux: run 'make install' first" >&2; exit 2; }
[[ $EUID == 0 ]] || { echo "Slurm's daemons need root" >&2; exit 2; }

if ! command -v slurmctld slurmd sbatch munged | wc -l | grep -qx 4; then
    apt-get update -qq
    DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends \
        slurmctld slurmd slurm-client munge
fi

state=$(mktemp -d)
chmod 755 "$state"
cd "$state"
daemons=()
stop() {
    ((${#daemons[@]})) && kill "${daemons[@]}" 2>/dev/null
    wait
    rm -rf "$state"
}
trap stop EXIT

node=$(hostname -s)
export SLURM_CONF=$state/slurm.conf
cat >"$SLURM_CONF" <<CONF
ClusterName=darboux
SlurmctldHost=$node(127.0.0.1)
SlurmctldPort=16817
SlurmdPort=16818
CommunicationParameters=NoInAddrAny,NoCtldInAddrAny
SlurmUser=root
AuthInfo=socket=$state/munge.socket
StateSaveLocation=$state/controller
SlurmdSpoolDir=$state/node
SlurmctldPidFile=$state/slurmctld.pid
SlurmdPidFile=$state/slurmd.pid
ProctrackType=proctrack/linuxproc
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU_Memory
SlurmdParameters=config_overrides
MailProg=/bin/true
NodeName=$node NodeAddr=127.0.0.1 CPUs=$(nproc) RealMemory=$((2000 * $(nproc)))
PartitionName=main Nodes=ALL Default=YES State=UP
CONF
mkdir controller node
mungekey --create --keyfile=munge.key
munged --foreground --force --key-file="$state/munge.key" --socket="$state/munge.socket" \
    --pid-file="$state/munge.pid" --seed-file="$state/munge.seed" >munged.log 2>&1 &
daemons+=($!)
slurmctld -D >slurmctld.log 2>&1 &
daemons+=($!)
slurmd -D >slurmd.log 2>&1 &
daemons+=($!)
for _ in $(seq 60); do
    [[ $(sinfo --noheader --format=%T 2>/dev/null) == idle ]] && break
    sleep 1
done
sinfo | grep idle || { tail ./*.log; exit 1; }

cat >campaign.toml <<TOML
[cluster]
system = "slurm"
queue = "main"
memory = "1.5GB"
walltime = "20m"
max_jobs = $(nproc)
interface = "lo"

[[sweep]]
degrees = "$degrees"
TOML
"$darboux" submit campaign.toml --db slurm.db --json >slurm.json
"$darboux" submit campaign.toml --db local.db --json --workers "$(nproc)" >local.json
"$darboux" status --db slurm.db
sinfo --version
echo "Slurm jobs: $(scontrol --oneliner show jobs | grep -c JobName=darboux)"
cmp slurm.json local.json
echo "The answer through Slurm is identical to the local one."
