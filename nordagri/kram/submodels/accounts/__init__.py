"""Each group's accounts for the year: money, nutrients and greenhouse gases."""
