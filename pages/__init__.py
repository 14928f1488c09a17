"""The dashboard: one file a page, with layout and wiring only."""
