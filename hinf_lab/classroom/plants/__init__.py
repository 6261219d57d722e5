"""Lesson 09: your own plant."""
