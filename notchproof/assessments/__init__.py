"""The config sections that give a table of their own. A new file here needs no listing."""
