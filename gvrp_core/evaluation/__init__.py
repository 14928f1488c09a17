"""The one judge: every figure that a user sees comes from here."""
