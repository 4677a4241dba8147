"""Pure encodings: they know no solver and write to a `Sink`."""
