"""From macro-expanded text to a ModelFile."""
