"""`make pairs`: fit every pair that has enough data, and measure how well each model predicts."""
