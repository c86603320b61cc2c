#!/bin/sh
# The share of a corpus's requests that `nlsh --dry-run` accepts, then a random 100 of the accepted
# ones with their commands, to be read. No command is run.
#
#   benches/nl2bash.sh CORPUS.tsv [SEED]
#
# CORPUS.tsv has a request in the first field of each line. Set NLSH to skip the release build.
set -eu
[ $# -eq 1 ] || [ $# -eq 2 ] || { echo "usage: $0 CORPUS.tsv [SEED]" >&2; exit 2; }
root=$(cd "$(dirname "$0")/.." && pwd)
[ -n "${NLSH:-}" ] || (cd "$root" && cargo build --release --quiet)
work=$(mktemp -d)
trap 'rm -r "$work"' EXIT
mkdir "$work/home" "$work/empty"
cp -- "${NLSH:-$root/target/release/nlsh}" "$work/nlsh"
cut -f 1 -- "$1" > "$work/requests"
cd "$work/empty"

while IFS= read -r request; do
  if script=$(env -i PATH="$PATH" HOME="$work/home" ../nlsh --dry-run -- "$request" < /dev/null 2> /dev/null); then
    printf '%s\t%s' "$request" "$script" | tr '\n' ' '
    echo
  fi
done < ../requests > ../accepted

awk 'NR == FNR { all++; next } { some++ } END { printf "%d of %d accepted (%.1f%%)\n", some, all, 100 * some / all }' \
  ../requests ../accepted
# Not rand(), which differs from one awk to the next.
awk -v x="${2:-1}" '{ x = x * 48271 % 2147483647; printf "%.0f\t%s\n", x, $0 }' ../accepted |
  sort -n | sed -n 1,100p | cut -f 2-
