# Every store that reasons runs the whole suite, which holds its strict list of known failures.
pytest --provbench-suite=owl2rl --provbench-store=oxigraph,reasoner=owlrl \
  --provbench-store=oxigraph,reasoner=reasonable --provbench-store=virtuoso,reasoner=rules \
  --provbench-html=rules.html | tee rules.txt
grep -q prp-asyp rules.html
grep "17 of 93" rules.txt

# A store without reasoning skips it all in one line, and a run that verified nothing fails.
status=0
pytest --provbench-store=oxigraph-server --provbench-suite=owl2rl > skipped.txt || status=$?
cat skipped.txt
test "$status" = 1
test "$(grep -c '^skipped' skipped.txt)" = 1
grep -q '^skipped .*reasoner=owlrl' skipped.txt
