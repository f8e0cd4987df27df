# The two suites that the reference evaluator judges, whole and small, with their reports.
pytest -q --provbench-suite=features --provbench-scale=2k --provbench-rounds=1 --provbench-html=features.html
grep -q "Time by feature" features.html

pytest -q --provbench-suite=bsbm --provbench-scale=3k --provbench-rounds=1 -m "not cold" \
  --provbench-set bsbm.mixes=1 --provbench-set bsbm.warm-up-mixes=0 --provbench-html=bsbm.html
grep -q "Query mixes an hour" bsbm.html
