"""What the lessons need besides mathematics: figures, explorers and exercise checks.

Each lesson has a subpackage with three modules: ``draw``, ``explore`` and ``check``. Students'
notebooks call the names in them, so those names never change.
"""

from hinf_lab.classroom.examples import paper_example, two_state_example
from hinf_lab.classroom.tables import table

__all__ = ["paper_example", "table", "two_state_example"]
