"""Files and tables in, a `Problem` or a `Plan` out."""
