"""Columns to a recording: which column, which unit, and whether these are beats at all."""
