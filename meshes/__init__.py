"""Specimens, their exact outlines, and the meshes made from them. Internal."""
