"""Lesson 06: the simulations."""
