"""The ways in from a shell: the command line and its prompt."""
