"""The steps of the lesson on the gap, and what they share."""
