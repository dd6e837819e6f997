"""From text to syntax trees and command objects. Nothing here knows a session's state."""
