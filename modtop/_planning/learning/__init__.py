"""Learns the times from the crews' reports. docs/learning.md gives the method and its accuracy."""
