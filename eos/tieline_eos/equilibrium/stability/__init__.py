"""The tangent-plane distance (TPD) test, and the checks on a converged state."""
