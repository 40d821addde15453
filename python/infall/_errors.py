"""The two ways in which Infall gives up. The bindings raise these for their C++ namesakes."""


class InputError(ValueError):
    """What was given cannot be used. The message names the argument, key or file."""


class RunError(RuntimeError):
    """The work began and could not finish, as on a full disk."""
