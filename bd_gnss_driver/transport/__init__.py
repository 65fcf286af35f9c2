"""Where bytes come from and go to, and what happens when the line breaks."""
