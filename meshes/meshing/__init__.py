"""Triangles, tetrahedra and boundary elements, and their files."""
