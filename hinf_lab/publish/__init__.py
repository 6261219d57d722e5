"""Lecture slides and a reading site, built from the lessons.

:mod:`hinf_lab.publish.slides` and :mod:`hinf_lab.publish.site` can be imported without the
``publish`` extra; building needs it.
"""

__all__ = ["PublishError"]


class PublishError(Exception):
    """A build cannot go on. The message names the cause and what to do about it."""
