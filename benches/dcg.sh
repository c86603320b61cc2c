#!/bin/sh
# Whole-process time of `nlsh grammar parse --count` beside SWI-Prolog's tabled DCG, and what each
# device of the parser saves. Needs hyperfine and swipl.
#
#   benches/dcg.sh GRAMMAR.dcg SENTENCES
#
# SENTENCES has one sentence a line, which may follow its expected count and a tab.
set -eu
[ $# -eq 2 ] || { echo "usage: $0 GRAMMAR.dcg SENTENCES" >&2; exit 2; }
root=$(cd "$(dirname "$0")/.." && pwd)
work=$(mktemp -d)
trap 'rm -r "$work"' EXIT
cp -- "$1" "$work/g.dcg"
cp -- "$2" "$work/given"
(cd "$root" && cargo build --release --quiet)
ln -s "$root/target/release/nlsh" "$root/benches/tabled.pl" "$work"
cd "$work"
cut -f 2 given > sentences

parse='./nlsh grammar parse g.dcg --count'
peer='swipl -g recognise -t halt tabled.pl tables.pl'
swipl -g "write_tabled('g.dcg')" -t halt tabled.pl > tables.pl

$parse < sentences > counts
$parse --engine yapx < sentences | cmp counts -
if ! cmp -s given sentences; then cut -f 1 given | cmp counts -; fi
$peer < sentences > accepted
awk '{ print ($1 == "0" ? "no" : "yes") }' counts | cmp accepted -

measure() {
  hyperfine --style none --export-csv times.csv "$@" 2>/dev/null
  tail -n +2 times.csv >> all.csv
}
measure --warmup 3 --runs 30 -n bup "$parse < sentences" -n yapx "$parse --engine yapx < sentences"
measure --runs 3 -n 'SWI-Prolog' "$peer < sentences"
for device in link memo trie; do
  if $parse --without $device < sentences 2>/dev/null | cmp -s counts -; then
    measure --runs 5 -n "bup without the $device" "$parse --without $device < sentences"
  else
    echo "bup without the $device reaches the work limit"
  fi
done
awk -F, '
  NR == 1 { wall = $4; cpu = $5 + $6; printf "%-22s %10s %7s %10s %7s\n", "", "median ms", "ratio", "CPU ms", "ratio" }
  { printf "%-22s %10.1f %7.1f %10.1f %7.1f\n", $1, $4 * 1000, $4 / wall, ($5 + $6) * 1000, ($5 + $6) / cpu }' all.csv
