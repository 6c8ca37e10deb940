"""The declaration of each calculation, and the warnings that all of them share."""
