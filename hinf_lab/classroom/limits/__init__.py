"""Lesson 05: rate limits."""
