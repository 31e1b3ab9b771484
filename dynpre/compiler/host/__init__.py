"""MATLAB inside a model file, and values outside the model: translated, never run here."""
