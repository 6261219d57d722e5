"""Maps from states to symbols and back: geometry, with no controller."""
