"""The cases along a growing crack, and what is said of the lives that they give."""
