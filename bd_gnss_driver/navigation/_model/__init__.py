"""The values that the other folders pass around: epochs, fixes, qualities, times and settings."""
