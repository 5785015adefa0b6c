"""Presents a review: as a page, as Markdown, as JUnit XML, as JSON and in the terminal."""
