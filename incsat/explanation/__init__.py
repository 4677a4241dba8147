"""Why a problem has no model, how to mend it, and what all its models share."""
