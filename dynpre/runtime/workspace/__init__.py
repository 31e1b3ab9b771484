"""The MATLAB workspace in which the generated `Statements.py` runs."""
