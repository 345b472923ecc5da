#!/usr/bin/env bash
# Usage: queue.sh EXAMPLE_FOLDER ADVANCE. On a slow queue, which ends its jobs out of order, the example submits no
# job twice, and gives what it gives on one that runs them at once.
set -euo pipefail
rm -rf quick slow
mkdir quick slow

# Usage: until_done BETWEEN_PASSES SUBMIT...
until_done() {
    local status
    for _ in {1..200}; do
        status=0
        "$example/pass.sh" "$advance" "${@:2}" >report.txt || status=$?
        ((status == 0)) || return $((status != 3))
        "$1"
    done
    return 1
}

end_the_latest_three() {
    touch ended
    grep -vxFf ended submitted | tail -n 3 | tee ending | xargs -r -L 1 env
    cat ending >>ended
}

example=$1 advance=$2
(cd quick && until_done true env)
# shellcheck disable=SC2016  # for the inner shell
(cd slow && until_done end_the_latest_three sh -c 'echo "\"$0\"" "$@" >>submitted')

cat slow/report.txt
cmp quick/report.txt slow/report.txt
grep -qE '^  probability +3\.[0-3][0-9]*e-0?5' slow/report.txt
[[ $(sort -u slow/submitted | wc -l) == 48 && $(wc -l <slow/submitted) == 48 ]]
