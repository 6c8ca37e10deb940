"""`make pairs`: fit every pair that has enough measurements, and measure how well each model predicts."""
