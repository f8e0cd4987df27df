"""OPM in XML. We write OPMX, and read it and the older schemas.

OPMX, v1.1.a and v1.01.a are read, valid or not. The order of elements, their namespace and their
letter case do not count, and the `opmGraph` may stand inside another document.

- Nested XML as a value becomes that XML as text. The value of a process or an agent becomes its
  label, and an annotation.
- A VisTrails record with `error` or `completed="-1"` marks the process as halted.
- A property whose key is a plain word gets a key in `pb:`.
- A date and time may have a space, or a zone such as `+0100`.

Each of these repairs and losses is reported with its line:

- A node or account that is not declared is added, and one without an id is given one.
- Where nodes of different kinds share an id, the later gains its kind, as in `1-artifact`.
- A node that is declared twice is merged, as are edges with the same kind, ends and role. The first
  value, label and time count.
- An edge that ends in the wrong kind of node is kept.
- An edge without both ends, a time without a date and an unknown element are left out. So are
  annotations of accounts, roles and annotations, and the accounts of an annotation.

A file is refused if it is not well-formed (an undeclared prefix is let pass), declares entities,
holds several graphs, or has a text of over 10 MB.
"""

from pytest_provbench.opm.opmx.reader import GraphWithRemarks, find_graphs, parse_opmx, read_opmx
from pytest_provbench.opm.opmx.writer import write_opmx

__all__ = ["GraphWithRemarks", "find_graphs", "parse_opmx", "read_opmx", "write_opmx"]
