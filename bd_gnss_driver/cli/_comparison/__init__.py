"""What `bd-gnss compare` reads, pairs, sums up and plots."""
