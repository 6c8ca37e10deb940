import numpy as np
import pytest

from tieline_eos import Component, EosError, Mixture


@pytest.mark.parametrize(
    ("change", "binary", "message"),
    [
        ({"m": -1.0}, {}, "m of methane must be above 0"),
        ({"sigma_angstrom": np.nan}, {}, "sigma_angstrom of methane must be finite"),
        ({}, {(0, 1): {"l_ij": 0.1}}, "no binary parameter 'l_ij'"),
        ({}, {(0, 1): {"k_ij": np.inf}}, r"k_ij of methane \+ ethane must be finite"),
        ({}, {(0, 2): {"k_ij": 0.1}}, "two different components"),
    ],
)
def test_a_bad_parameter_is_named(mixture_of, change, binary, message):
    methane, ethane = mixture_of("pc-saft", "methane", "ethane").components
    with pytest.raises(EosError, match=message):
        Mixture("pc-saft", [Component("methane", methane.parameters | change), ethane], binary)
