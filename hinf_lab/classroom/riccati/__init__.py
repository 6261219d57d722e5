"""Lesson 01: the Riccati identity."""
