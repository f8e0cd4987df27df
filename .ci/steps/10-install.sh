# The plugin as users get it: from a git URL, an sdist and a wheel, outside the checkout.
python -m venv --without-pip env
install() { python -m pip --python env/bin/python install --quiet --no-compile "$@"; }

install "git+file://$ROOT"
env/bin/pytest --provbench-suite=utpb --provbench-scale=2k --provbench-rounds=1 -k q01

python -m build --outdir dist "$ROOT"
twine check --strict dist/*
check-jsonschema --builtin-schema citation-file-format --force-filetype yaml "$ROOT/CITATION.cff"

install --no-deps --force-reinstall dist/*.tar.gz
env/bin/pytest --provbench-suite=utpb --provbench-scale=2k --provbench-rounds=1 -k "q01 and warm"
grep -qx "version: $(env/bin/provbench --version)" "$ROOT/CITATION.cff"

install --no-deps --force-reinstall dist/*.whl
env/bin/pytest --provbench-store=oxigraph --provbench-suite=utpb -k "not cold or q05" \
  --benchmark-json=timings.json --provbench-json=run.json --provbench-html=report.html
env/bin/provbench report run.json --html again.html --markdown run.md --csv run.csv
env/bin/provbench stores

python - <<'PYTHON'
import glob, json, zipfile

phases = {b["extra_info"]["phase"] for b in json.load(open("timings.json"))["benchmarks"]}
assert phases == {"cold", "warm", "load", "ordinal-load"}, phases
tops = {name.split("/")[0] for name in zipfile.ZipFile(*glob.glob("dist/*.whl")).namelist()}
assert {top for top in tops if not top.endswith(".dist-info")} == {"pytest_provbench"}, tops
PYTHON
