"""The mesh round a crack front, and the meshes of the bodies that host one."""
