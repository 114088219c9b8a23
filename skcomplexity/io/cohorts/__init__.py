"""Folders, names and labels."""
