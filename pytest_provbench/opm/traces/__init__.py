"""What it takes to read the files that real systems write. `opm.reading` is the way in.

Each of these repairs and losses gets a remark:

- A node without a type gets its kind from its edges. A node of two kinds becomes one of each.
- An undeclared prefix gets its usual namespace if it is well known, and otherwise one of its own.
- A PROV-N prefix that the grammar forbids, such as `7up`, is accepted. A declaration or a statement
  that cannot be parsed is left out.
- A space or the like in an IRI is percent-encoded.
- An edge that lacks an end or ends in a literal is left out, and so is a time that is not a date
  with a time of day.
- Relations that OPM lacks, such as attribution, delegation, specialization, membership and plans,
  are left out and counted by name.

Relative IRIs and blank nodes get the same identifiers on every reading.
"""
