"""Terms that several models have, each with what users are told that it comes from.

A model may name any others in its own `contributions`.
"""

HARD_CHAIN = {"hard_chain": "the hard cores and the bonds between them"}
SOFT_CHAIN = {"soft_chain": "the Lennard-Jones segments and the bonds between them"}
DISPERSION = {"dispersion": "dispersion"}
ASSOCIATION = {"association": "association"}
POLAR = {"polar": "permanent dipoles and quadrupoles"}
INDUCED = {"induced": "induced dipoles"}
CROSSOVER = {
    "crossover": "critical fluctuations, beyond their shift of the other terms' T and density"
}
EMPIRICAL = {
    "empirical": "the terms of a multiparameter equation, which have no causes of their own"
}
