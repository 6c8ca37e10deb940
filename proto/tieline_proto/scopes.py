"""What a token's scope must be for each call."""

from enum import IntEnum


class Scope(IntEnum):
    """Each includes those before it."""

    READ = 1
    SUBMIT = 2
    ADMIN = 3


# A calculation's own call has the scope of its declaration. Any other call that is missing here is
# refused to everyone. A call of the first scope changes nothing, so it is safe to repeat.
_CALLS = {
    Scope.READ: """
        ServerReflectionInfo
        ListModels ListProperties ListCalculations ListComponents DescribeMixture
        ListParameterSets GetParameterSet
        Single Batch Stream GetServerStatus
        GetJob ListJobs WatchJobs GetJobResult ListJobKinds
        GetPropertyPackageList GetPropertyPackage
        GetNumCompounds GetCompoundList GetConstPropList GetCompoundConstant
        GetTDependentPropList GetTDependentProperty GetPDependentPropList GetPDependentProperty
        GetNumPhases GetPhaseList GetPhaseInfo
        CalcAndGetLnPhi CalcSinglePhaseProp CalcTwoPhaseProp CheckSinglePhasePropSpec
        CheckTwoPhasePropSpec GetSinglePhasePropList GetTwoPhasePropList
        CalcEquilibrium CheckEquilibriumSpec GetUniversalConstantList GetUniversalConstant
    """,
    Scope.SUBMIT: "SubmitJobs CancelJob RetryJob DeleteJob",
    Scope.ADMIN: "SavePropertyPackage DeletePropertyPackage EditParameters DeleteParameterSet",
}
SCOPES = {name: scope for scope, names in _CALLS.items() for name in names.split()}
