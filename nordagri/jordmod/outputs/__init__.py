"""What a run gives: its summary, dataset and warnings, and the validation."""
