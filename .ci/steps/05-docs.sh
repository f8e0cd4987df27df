# The links, commands and snippets of every page. It is the longest step, so it starts first.
python "$ROOT/scripts/check_docs.py"
