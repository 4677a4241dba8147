"""Counting by components: a search whose trace is a decision-DNNF."""
