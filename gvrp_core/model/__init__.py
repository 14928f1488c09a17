"""What is planned, and a plan for it: immutable data."""
