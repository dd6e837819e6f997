"""Graphs in windows of their own, through whichever toolkit matplotlib finds."""

import matplotlib.pyplot as plt

from statlasso.output.plots.drawing import draw
from statlasso.output.plots.model import Graph


def open_window(name: str, graph: Graph) -> bool:
    """Tells whether a toolkit was there to show it."""
    figure = plt.figure(name, clear=True)
    if figure.canvas.required_interactive_framework is None:
        plt.close(figure)
        return False
    draw(graph, figure).show()
    figure.canvas.draw_idle()
    return True


def close_window(name: str) -> None:
    plt.close(name)


def serve_windows(seconds: float) -> bool:
    """Let the windows handle their events for a moment. Tells whether there are any."""
    numbers = plt.get_fignums()
    if numbers:
        plt.gcf().canvas.start_event_loop(seconds)
    return bool(numbers)
