"""The commands: one module for each command or small family, in folders by topic."""
