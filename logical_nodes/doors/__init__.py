"""Platform screen doors and train doors."""
