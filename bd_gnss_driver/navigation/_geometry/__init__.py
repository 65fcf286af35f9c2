"""The Earth, vectors and local frames. Nothing here knows of receivers."""
