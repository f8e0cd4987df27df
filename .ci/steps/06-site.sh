# The manual builds into a site without a warning, and the site loads nothing from another host.
sphinx-build --quiet --fail-on-warning "$ROOT/docs" site
grep -q '"tutorial"' site/searchindex.js
if grep -rE '<(script|link|img|iframe)[^>]* (src|href)="(https?:)?//' site --include='*.html'; then exit 1; fi
