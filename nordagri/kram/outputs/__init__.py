"""What a run gives: the dataset, the summary, the validation, and what its page shows."""
