# The generated pages, then the links, commands and snippets of every page. It is the longest step,
# so it starts first.
python "$ROOT/scripts/write_reference_pages.py" --check
python "$ROOT/scripts/update_figures.py" --check
python "$ROOT/scripts/check_docs.py"
