"""What `import notchproof` offers, and the steps that it shares with the workflow."""
