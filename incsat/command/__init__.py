"""What a command-line program needs around its queries."""
