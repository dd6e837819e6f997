"""The functions that draw random numbers."""

RANDOM_FUNCTIONS: dict[str, object] = {}


def random_request(name: str, arguments: object) -> object:
    return RANDOM_FUNCTIONS[name], arguments
