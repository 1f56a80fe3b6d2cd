"""The mathematics behind the pages "The gap" and "Graphs". Places count from 1, as on screen."""
