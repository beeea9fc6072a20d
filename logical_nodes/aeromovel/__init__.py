"""The Aeromovel people mover."""
