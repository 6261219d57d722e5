"""Coding schemes: one file each, over the encoder and decoder in ``base``."""
