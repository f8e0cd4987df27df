"""Decides whether an answer is one of those that the solutions of a query allow.

Start at `evaluated.py`, which passes a SELECT to `rows.py`, a CONSTRUCT to `graphs.py` and a
DESCRIBE to `descriptions.py`. The modules share these words:

- The pool holds all solutions that an answer may draw on, before OFFSET and LIMIT.
- A cell is one value of a solution. It is open if the store may choose it, as with SAMPLE.
- A solution's rank is its place under ORDER BY. Solutions that have no fixed order share a rank.
- The window is the range of positions that OFFSET and LIMIT keep.
- A kind is a group of solutions that can stand in for each other.
- A witness is a set of choices under which the evaluator gives exactly the store's answer.
"""
