"""What the tests share: made-up problems, stand-in servers, and the dashboard in a browser."""
