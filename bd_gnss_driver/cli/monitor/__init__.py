"""`bd-gnss monitor`: a source (`stream` or `node`) fills a `state`, and `view` draws it."""
