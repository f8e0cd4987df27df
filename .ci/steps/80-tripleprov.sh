# Provenance-enabled queries: every strategy against the committed answers, then both ways in
# plain SPARQL on two servers.
pytest -q --provbench-suite=tripleprov --provbench-store=tripleprov --provbench-rounds=2 \
  --provbench-html=strategies.html
grep -q "Cumulative time with set-up" strategies.html

pytest -q --provbench-suite=tripleprov --provbench-scale=5k --provbench-seed=1 --provbench-rounds=1 \
  --provbench-store=oxigraph-server --provbench-store=virtuoso
