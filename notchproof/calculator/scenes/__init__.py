"""What the page's viewers draw: an uploaded part, and its stress."""
