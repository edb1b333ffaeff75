"""Ranges of reasonable estimates."""
