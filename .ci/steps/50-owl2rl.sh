# The docs' commands run the conformance suite on every store that reasons. This is the rest.
pytest --provbench-store=oxigraph,reasoner=owlrl -m conformance -k prp-asyp --provbench-html=rules.html
grep -q prp-asyp rules.html

# A store without reasoning skips it all in one line, and a run that verified nothing fails.
status=0
pytest --provbench-store=oxigraph-server --provbench-suite=owl2rl > skipped.txt || status=$?
cat skipped.txt
test "$status" = 1
test "$(grep -c '^skipped' skipped.txt)" = 1
grep -q '^skipped .*reasoner=owlrl' skipped.txt
