#!/bin/sh
# Whole-process time of four table requests, as ratios to the naive one-liner on the same awk and to Miller,
# then their peak memory at one and at ten times the size. Needs hyperfine, Miller and GNU time.
# Usage: benches/tables.sh [AWK]
set -eu
cd "$(dirname "$0")/.."
cargo build --release --quiet
nlsh=$PWD/target/release/nlsh
work=$(mktemp -d)
trap 'rm -r "$work"' EXIT
cd "$work"
mkdir bin
ln -s "$(command -v "${1:-mawk}")" bin/awk
export PATH="$work/bin:$PATH" HOME="$work" XDG_CONFIG_HOME="$work"

make_table() {
  awk -v rows="$1" 'BEGIN {
    srand(1); print "day,branch,item,units,price,amount"
    for (i = 0; i < rows; i++) {
      units = 1 + int(rand() * 50); price = 100 + int(rand() * 9900)
      printf "2025-%02d-%02d,branch%d,item%d,%d,%d,%d\n", 1 + rand() * 12, 1 + rand() * 28, rand() * 20, rand() * 1000,
        units, price, units * price
    }
  }' > orders.csv
}

requests() {
  cat <<'REQUESTS'
show the rows of orders.csv where amount is over 400000	awk -F, 'NR == 1 || $6 > 400000' orders.csv
sum amount in orders.csv	awk -F, 'NR > 1 {s += $6} END {print s}' orders.csv
sum amount by branch in orders.csv	awk -F, 'NR > 1 {s[$2] += $6} END {for (k in s) print k, s[k]}' orders.csv	mlr --icsv --ocsv stats1 -a sum -f amount -g branch orders.csv
show the top 10 rows of orders.csv by amount	tail -n +2 orders.csv | LC_ALL=C sort -t, -k6,6nr | head -n 10
REQUESTS
}

tab=$(printf '\t')
make_table 2000000
requests | while IFS=$tab read -r sentence naive miller; do
  hyperfine --warmup 1 --runs 7 --style none --export-csv times.csv \
    -n nlsh "$nlsh '$sentence'" -n naive "$naive" ${miller:+-n Miller "$miller"} 2>/dev/null
  awk -F, 'NR == 2 { own = $4; printf "%.2f s", own } NR > 2 { printf "  %.2f of %s", own / $4, $1 }' times.csv
  echo "  $sentence"
done

for rows in 2000000 20000000; do
  make_table "$rows"
  requests | while IFS=$tab read -r sentence _; do
    /usr/bin/time -f "%M kB at $rows rows  $sentence" "$nlsh" "$sentence" >/dev/null </dev/null
  done
done
