# Every real trace passes UTPB as a template, in every vocabulary.
if [ ! -d "${PROVBENCH_OUTSIDE:-}/provenance" ]; then
  echo "skipped: set PROVBENCH_OUTSIDE to a folder of third-party test files"
  exit 0
fi
for trace in "$PROVBENCH_OUTSIDE"/provenance/*/*; do
  templates+=("--provbench-template=$trace")
done
pytest -q --provbench-store=oxigraph --provbench-store=opmprov --provbench-suite=utpb \
  "${templates[@]}" --provbench-scale=1k -m "not cold" --provbench-rounds=1 --benchmark-disable
