"""Symmetry, in four layers. Each uses only those before it.

`groups` computes with permutations. `structure` says what becomes of a problem under one.
`verifying` proves that a group keeps a problem. `breaking` keeps one model of each orbit.
"""
