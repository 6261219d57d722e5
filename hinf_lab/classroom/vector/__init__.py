"""Lesson 08: the ray converse and adaptive boxes."""
