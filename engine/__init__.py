"""Slotwise: a production scheduler that plans its own batches."""
