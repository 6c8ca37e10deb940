"""The equations of state. A model that is listed here gets every property, solver and test."""

from tieline_eos.models.alkane_mf import AlkaneMeanField
from tieline_eos.models.cpa import Cpa
from tieline_eos.models.cubic import PengRobinson, SoaveRedlichKwong
from tieline_eos.models.model import Model
from tieline_eos.models.multifluid import Gerg2008, Multifluid
from tieline_eos.models.pc_psaft import PcPsaft, TruncatedPcPsaft
from tieline_eos.models.pc_saft import PcSaft
from tieline_eos.models.pcp_saft import PcpSaft
from tieline_eos.models.saft_vr import SaftVr, SaftVrQ
from tieline_eos.models.saft_vr_mie import SaftVrMie
from tieline_eos.models.saft_vrx import SaftVrx
from tieline_eos.models.soft_saft import SoftSaft
from tieline_eos.models.tc_pr import TranslatedPengRobinson
from tieline_eos.models.unifac import PengRobinsonUnifac, Psrk

MODELS: dict[str, type[Model]] = {
    model.id: model
    for model in (
        PengRobinson,
        SoaveRedlichKwong,
        PcSaft,
        PcpSaft,
        PcPsaft,
        TruncatedPcPsaft,
        SoftSaft,
        SaftVr,
        SaftVrQ,
        SaftVrx,
        AlkaneMeanField,
        Multifluid,
        Gerg2008,
        TranslatedPengRobinson,
        Psrk,
        PengRobinsonUnifac,
        Cpa,
        SaftVrMie,
    )
}
TERMS = {name: cause for model in MODELS.values() for name, cause in model.contributions.items()}
"""The terms of all models. Users can ask for the contribution of each."""
