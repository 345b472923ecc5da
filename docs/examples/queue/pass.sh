#!/usr/bin/env bash
# Usage: pass.sh ADVANCE [SUBMIT...]. One pass over the study of the working folder; start it from cron, or by hand.
# ADVANCE is the program built from advance.c. SUBMIT is the queue's command, such as sbatch; without one, jobs
# run in the background. The exit status is 3 once the study is done.
set -euo pipefail
model=$(realpath "$(dirname -- "$0")/model.sh")
advance=$1
shift
(($#)) || set -- setsid --fork

mkdir -p jobs
exec 9>jobs/lock
flock 9 # two passes at once would each lose the other's changes
"$advance"
for input in jobs/*.in; do
    job=${input%.in}
    [[ ! -d $job.submitted ]] || continue
    # Marked first, so that it is never submitted twice. Remove the mark of a job that the queue has lost.
    mkdir "$job.submitted"
    "$@" "$model" "$input" "$job.out" 9>&- || { rmdir "$job.submitted" && exit 1; }
done
