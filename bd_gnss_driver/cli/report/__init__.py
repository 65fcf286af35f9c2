"""`bd-gnss report`: `survey` gathers, `findings` works out, `summary` and `page` show."""
