"""Users' files and tables, and the headings, labels and units in them."""
