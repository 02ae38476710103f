"""When open-ended work gives up on an instance."""

from fsrun.engine.messages import MOST_TRIES, Loss
from fsrun.results.rows import Row


class Strikes:
    """One instance's failures in a row. Its tasks must be numbered in the order of their leases."""

    def __init__(self) -> None:
        self.count = 0
        self._newest_task_at_loss = -1

    @property
    def is_out(self) -> bool:
        return self.count >= MOST_TRIES

    def note_outcome(self, outcome: Row) -> None:
        self.count = self.count + 1 if "error" in outcome else 0

    def note_loss(self, loss: Loss, task: int, newest_task: int) -> None:
        """Workers that die together count once."""
        if not loss.with_node and task > self._newest_task_at_loss:
            self.count += 1
            self._newest_task_at_loss = newest_task
