"""The errors that a user is shown as they are, without a traceback."""


class ModtopError(Exception):
    """Something went wrong, and the message says what in the user's words."""


class InputError(ModtopError, ValueError):
    """A file, value or request cannot be used."""


class ConflictError(InputError):
    """Two people changed the same thing."""


class NoRoomError(InputError):
    """Specimens already taken fit no laboratory. `capacities` are the least raised ones with which they would."""

    def __init__(self, message: str, capacities: dict[str, int] | None = None) -> None:
        super().__init__(message)
        self.capacities = capacities or {}
