"""Finite elements for plane and axisymmetric sections: curved triangles of one order."""
