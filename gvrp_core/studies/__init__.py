"""What calls the solver or the judge many times."""
