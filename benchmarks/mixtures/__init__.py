"""How right `auto` and its peers are about measured mixtures, given only the names."""
