# UTPB in SQL against the committed answers, on SQLite and on a throw-away PostgreSQL.
python "$ROOT/scripts/with_postgresql.py" sh -c '
  pytest -q --provbench-suite=utpb --provbench-rounds=2 -m "not cold" \
    --provbench-store=opmprov --provbench-store="opmprov,dsn=$PROVBENCH_DSN"'
