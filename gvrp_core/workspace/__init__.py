"""A planner's work as the dashboard keeps it: its state and history, its jobs, and every decision about them."""
