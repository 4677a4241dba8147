"""Boards as pictures, for a terminal or as SVG."""
