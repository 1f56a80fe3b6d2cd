"""The parts of Your data. All that comes from a visitor's table stays in their session."""
