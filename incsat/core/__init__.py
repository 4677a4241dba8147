"""The solver: variables, clauses, scopes and counters over one backend."""
