#!/usr/bin/env bash
# Repeats the tables of docs/internals/performance.md.
#
#   docs/assets/measure.sh OUT FORMULAS [NAME: COMMAND {}]...
#
# FORMULAS is a directory of plain QDIMACS and QCIR files. qpipe is the one on PATH,
# and each further command runs beside it. A second call goes on where the first stopped.
set -euo pipefail

if (($# < 2)); then
  echo "usage: $0 OUT FORMULAS [NAME: COMMAND {}]..." >&2
  exit 1
fi
readonly out=$1 formulas=$2
shift 2
mkdir -p "$out"

commands=(-c 'qpipe: qpipe solve --threads 1 {}')
for command in "$@"; do
  commands+=(-c "$command")
done
qpipe bench --timeout 10 --jobs 2 --csv "$out/runs.csv" --cactus "$out/cactus.svg" "${commands[@]}" "$formulas"

echo
for file in "$formulas"/*; do
  qpipe preprocess "$file" -o "$out/simplified" 2>/dev/null
  echo "$(wc -c <"$file") $(wc -c <"$out/simplified") $(grep -aE '^(c|#) qpipe-(record|data) ' "$out/simplified" | wc -c)"
done | awk '
  { files++; fit += $2 <= $1 + 2048; logs += log($3 / $1); if ($3 / $1 > most) most = $3 / $1 }
  END { printf "qpipe preprocess writes at most its input plus 2 KB for %d of %d files.\n", fit, files
        printf "The record is %.3f of the input as a geometric mean, and at most %.2f.\n", exp(logs / files), most }'
