"""Printers and templates: from the differentiated model to files."""
