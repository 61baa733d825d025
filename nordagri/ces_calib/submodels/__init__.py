"""The steps of the note: prices of inputs, the nests, productivity and demand."""
