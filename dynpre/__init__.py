"""Compile Dynare model files to Python, and solve them."""
