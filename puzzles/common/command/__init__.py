"""What turns a puzzle into a command."""
