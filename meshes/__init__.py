"""From a specimen's parameters to its model and its meshes. Internal."""
