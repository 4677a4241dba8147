from hypothesis import settings

settings.register_profile("repeatable", derandomize=True, database=None, deadline=None)
settings.register_profile("long", database=None, deadline=None, max_examples=50_000)
settings.load_profile("repeatable")
