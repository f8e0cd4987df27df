# The examples: both kinds of adapter, a folder suite and a Python suite.
cp -r "$ROOT/examples" .
quick=(-q --provbench-scale=2k --provbench-rounds=2)

(
  cd examples/fixture-adapter
  # Without clear(), each test of the contract starts a new process. These are a sample.
  pytest "${quick[@]}" --provbench-suite=adapter --provbench-suite=../lab-queries -k "not test_term"
)

python -m pip install --quiet --no-deps --target site examples/entry-point-adapter
PYTHONPATH=site pytest "${quick[@]}" --provbench-store=acme \
  --provbench-suite=adapter --provbench-suite=examples/python-suite provbench
