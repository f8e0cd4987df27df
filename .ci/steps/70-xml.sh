# UTPB in XQuery: Saxon against the committed answers, BaseX at its smallest scale.
pytest -q --provbench-store=saxon --provbench-suite=utpb --benchmark-disable
# Each cold test starts a JVM, so one of them stands for the rest.
pytest -q --provbench-store=basex --provbench-suite=utpb --provbench-scale=5k --provbench-seed=1 \
  --provbench-rounds=2 -k "not cold or q01"
