"""The equations of state. A model that is listed here gets every property, solver and test."""

from tieline_eos.models.cubic import PengRobinson, SoaveRedlichKwong
from tieline_eos.models.model import Model
from tieline_eos.models.pc_saft import PcSaft

MODELS: dict[str, type[Model]] = {
    model.id: model
    for model in (
        PengRobinson,
        SoaveRedlichKwong,
        PcSaft,
    )
}
