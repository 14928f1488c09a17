"""Results as tables, charts and maps."""
