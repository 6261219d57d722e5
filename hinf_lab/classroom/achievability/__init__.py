"""Lesson 04: achievability."""
