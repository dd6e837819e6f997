"""Tables that put the results of several models side by side."""
