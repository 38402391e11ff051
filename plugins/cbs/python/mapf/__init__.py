"""Multi-agent path finding with the least sum of costs, by Conflict-Based Search.

A cell is `(row, column)`, as in `grid[row, column]`, with row 0 at the top. MovingAI's (x, y) is (column, row).
"""

from ._cbs import Node
from ._commands import solve, sweep, validate, verify
from ._planner import Planner
from ._problem import Cbs, Certificate, Result, Verdict, Verification

__all__ = ["Cbs", "Certificate", "Node", "Planner", "Result", "Verdict", "Verification", "solve", "sweep", "validate",
           "verify"]
