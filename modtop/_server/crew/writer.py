"""Group commit: deliveries that arrive while one write waits for the disk all share the next."""

import asyncio

from modtop._server.crew.messages import Delivery, store

_Verdicts = list[bool] | None


class Writer:
    """For use from the server's event loop alone."""

    def __init__(self) -> None:
        self._waiting: list[tuple[Delivery, asyncio.Future[_Verdicts]]] = []
        self._task: asyncio.Task[None] | None = None

    async def write(self, delivery: Delivery) -> _Verdicts:
        """Returns once the delivery is on disk."""
        answer: asyncio.Future[_Verdicts] = asyncio.get_running_loop().create_future()
        self._waiting.append((delivery, answer))
        if self._task is None or self._task.done():
            self._task = asyncio.create_task(self._write_waiting())
        return await asyncio.shield(answer)

    async def give_way(self, seconds: float) -> None:
        """Waits for the writing to end, since work in another thread would slow it."""
        if self._task and not self._task.done():
            await asyncio.wait([self._task], timeout=seconds)

    async def _write_waiting(self) -> None:
        while self._waiting:
            batch, self._waiting = self._waiting, []
            try:
                verdicts = await asyncio.to_thread(store, [delivery for delivery, _answer in batch])
            except Exception as error:
                for _delivery, answer in batch:
                    answer.set_exception(error)
            else:
                for (_delivery, answer), verdict in zip(batch, verdicts, strict=True):
                    answer.set_result(verdict)
