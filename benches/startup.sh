#!/bin/sh
# Whole-process time of `nlsh --dry-run`, as a ratio to `awk 'BEGIN{}'`. Needs hyperfine.
set -eu
cd "$(dirname "$0")/.."
cargo build --release --quiet
nlsh=$PWD/target/release/nlsh
home=$(mktemp -d)
trap 'rm -r "$home"' EXIT
cd examples

set -- --command-name "awk 'BEGIN{}'" "awk 'BEGIN{}'"
while read -r sentence; do
  set -- "$@" --command-name "$sentence" "$nlsh --dry-run '$sentence'"
done <<'SENTENCES'
file1の1番目のフィールドを出力する
file1 no 1 banme no field to 3 banme no field no wa wo syuturyokusuru
受注.csvの支店ごとの金額の合計を多い順に
print the first field of file1
show the average price per genre in books.csv
find the logs older than 30 days
SENTENCES

HOME=$home XDG_CONFIG_HOME=$home hyperfine --shell=none --warmup 50 --runs 500 --style none \
  --export-csv "$home/times.csv" "$@" 2>/dev/null
awk -F, 'NR == 2 { base = $4 } NR > 1 { printf "%5.2f ms  %4.2f  %s\n", $4 * 1000, $4 / base, $1 }' "$home/times.csv"
