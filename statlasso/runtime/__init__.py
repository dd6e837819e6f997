"""The interpreter, and the state that commands work on."""
