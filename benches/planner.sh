#!/bin/sh
# CPU time of a whole process that does one request in the blocks world, on two towers of cubes, as a
# ratio to pyperplan on the first problem. "hello" is start-up alone. Needs hyperfine and pyperplan.
set -eu
cd "$(dirname "$0")/.."
cargo build --release --quiet
nlsh=$PWD/target/release/nlsh
work=$(mktemp -d)
trap 'rm -r "$work"' EXIT
cd "$work"

# B1 and B2 are the bottoms, and each other cube stands on the one two before it.
for count in 20 100; do
  awk -v count="$count" 'BEGIN {
    for (n = 1; n <= count; n++)
      printf "[[object]]\nname = \"B%d\"\nshape = \"block\"\ncolor = \"%s\"\nsize = [1, 1, 1]\non = \"%s\"\n",
        n, (n % 3 ? "red" : "blue"), (n > 2 ? "B" (n - 2) : "table")
  }' >"$count.toml"
done
cat >domain.pddl <<'PDDL'
(define (domain blocks) (:requirements :strips)
  (:predicates (on ?x ?y) (low ?x) (clear ?x))
  (:action down :parameters (?x ?y) :precondition (and (clear ?x) (on ?x ?y))
    :effect (and (low ?x) (clear ?y) (not (on ?x ?y))))
  (:action up :parameters (?x ?y) :precondition (and (clear ?x) (low ?x) (clear ?y))
    :effect (and (on ?x ?y) (not (low ?x)) (not (clear ?y)))))
PDDL
awk 'BEGIN {
  for (n = 1; n <= 20; n++) { all = all " b" n; facts = facts (n > 2 ? " (on b" n " b" (n - 2) ")" : " (low b" n ")") }
  print "(define (problem towers) (:domain blocks) (:objects" all ")"
  print "(:init (clear b19) (clear b20)" facts ") (:goal (and (on b1 b2))))"
}' >towers.pddl

set -- --command-name "20 cubes: pyperplan" "pyperplan --search gbf --heuristic hff domain.pddl towers.pddl"
while read -r count sentence; do
  echo "$sentence" >"$#.txt"
  set -- "$@" --command-name "$count cubes: $sentence" "$nlsh blocks --world $count.toml --script $#.txt"
done <<'SENTENCES'
20 put B1 on B2
100 hello
100 put B1 on B2
100 put every block on the table
100 stack up all the red blocks
100 青いブロックを全部積み上げて
SENTENCES

hyperfine --shell=none --warmup 2 --runs 20 --style none --export-csv times.csv "$@" 2>/dev/null
awk -F, 'NR > 1 { cpu = $5 + $6; if (!base) base = cpu; printf "%7.1f ms  %5.3f  %s\n", cpu * 1000, cpu / base, $1 }' times.csv
