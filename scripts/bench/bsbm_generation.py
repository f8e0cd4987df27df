"""Generating BSBM's data

This times the whole command `provbench generate bsbm`, with its start-up, on one worker. The row
for 1M is the median of three runs, and the row for 10M is one run.
"""

import sys

from spb_generation import main

if __name__ == "__main__":
    main(sys.argv[1:], "bsbm", {"1M": 3, "10M": 1})
