"""Lesson 03: the polar quantizer."""
