# All 16 questions of the Third Provenance Challenge, against the committed answers.
pc3=(pytest -q --provbench-suite=pc3 --provbench-rounds=1 --provbench-cold-rounds=1)
"${pc3[@]}" --provbench-store=oxigraph --provbench-store=opmprov

# The other engines, on one run of each scenario and another seed.
small=(--provbench-scale=10k --provbench-seed=1 -m "not cold" --benchmark-disable)
python "$ROOT/scripts/with_postgresql.py" sh -c \
  '"$@" --provbench-store="opmprov,label=postgresql,dsn=$PROVBENCH_DSN"' sh "${pc3[@]}" "${small[@]}"
"${pc3[@]}" "${small[@]}" \
  --provbench-store=rdflib --provbench-store=oxigraph-server --provbench-store=virtuoso
