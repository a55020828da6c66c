"""Cancel-and-Tighten on networks: as published, and our own variant that scales ε."""
