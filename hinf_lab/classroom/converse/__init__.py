"""Lesson 02: the log-volume converse."""
