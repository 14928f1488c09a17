"""Plumbing that knows nothing of routes."""
