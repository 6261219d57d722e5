"""Lesson 07: closing the gap."""
