import datetime

from google.protobuf import struct_pb2 as _struct_pb2
from google.protobuf import timestamp_pb2 as _timestamp_pb2
from tieline_proto.v1 import catalog_pb2 as _catalog_pb2
from google.protobuf.internal import containers as _containers
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from collections.abc import Iterable as _Iterable, Mapping as _Mapping
from typing import ClassVar as _ClassVar, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor

class ParameterSet(_message.Message):
    __slots__ = ("model", "name", "shipped", "revision", "n_components", "n_pairs", "n_group_rows")
    MODEL_FIELD_NUMBER: _ClassVar[int]
    NAME_FIELD_NUMBER: _ClassVar[int]
    SHIPPED_FIELD_NUMBER: _ClassVar[int]
    REVISION_FIELD_NUMBER: _ClassVar[int]
    N_COMPONENTS_FIELD_NUMBER: _ClassVar[int]
    N_PAIRS_FIELD_NUMBER: _ClassVar[int]
    N_GROUP_ROWS_FIELD_NUMBER: _ClassVar[int]
    model: str
    name: str
    shipped: bool
    revision: int
    n_components: int
    n_pairs: int
    n_group_rows: int
    def __init__(self, model: _Optional[str] = ..., name: _Optional[str] = ..., shipped: _Optional[bool] = ..., revision: _Optional[int] = ..., n_components: _Optional[int] = ..., n_pairs: _Optional[int] = ..., n_group_rows: _Optional[int] = ...) -> None: ...

class ParameterRow(_message.Message):
    __slots__ = ("components", "parameters", "source", "notes", "place", "structured", "groups")
    class ParametersEntry(_message.Message):
        __slots__ = ("key", "value")
        KEY_FIELD_NUMBER: _ClassVar[int]
        VALUE_FIELD_NUMBER: _ClassVar[int]
        key: str
        value: float
        def __init__(self, key: _Optional[str] = ..., value: _Optional[float] = ...) -> None: ...
    class NotesEntry(_message.Message):
        __slots__ = ("key", "value")
        KEY_FIELD_NUMBER: _ClassVar[int]
        VALUE_FIELD_NUMBER: _ClassVar[int]
        key: str
        value: str
        def __init__(self, key: _Optional[str] = ..., value: _Optional[str] = ...) -> None: ...
    class StructuredEntry(_message.Message):
        __slots__ = ("key", "value")
        KEY_FIELD_NUMBER: _ClassVar[int]
        VALUE_FIELD_NUMBER: _ClassVar[int]
        key: str
        value: _struct_pb2.Value
        def __init__(self, key: _Optional[str] = ..., value: _Optional[_Union[_struct_pb2.Value, _Mapping]] = ...) -> None: ...
    COMPONENTS_FIELD_NUMBER: _ClassVar[int]
    PARAMETERS_FIELD_NUMBER: _ClassVar[int]
    SOURCE_FIELD_NUMBER: _ClassVar[int]
    NOTES_FIELD_NUMBER: _ClassVar[int]
    PLACE_FIELD_NUMBER: _ClassVar[int]
    STRUCTURED_FIELD_NUMBER: _ClassVar[int]
    GROUPS_FIELD_NUMBER: _ClassVar[int]
    components: _containers.RepeatedScalarFieldContainer[str]
    parameters: _containers.ScalarMap[str, float]
    source: str
    notes: _containers.ScalarMap[str, str]
    place: str
    structured: _containers.MessageMap[str, _struct_pb2.Value]
    groups: _containers.RepeatedScalarFieldContainer[str]
    def __init__(self, components: _Optional[_Iterable[str]] = ..., parameters: _Optional[_Mapping[str, float]] = ..., source: _Optional[str] = ..., notes: _Optional[_Mapping[str, str]] = ..., place: _Optional[str] = ..., structured: _Optional[_Mapping[str, _struct_pb2.Value]] = ..., groups: _Optional[_Iterable[str]] = ...) -> None: ...

class ListParameterSetsRequest(_message.Message):
    __slots__ = ("model",)
    MODEL_FIELD_NUMBER: _ClassVar[int]
    model: str
    def __init__(self, model: _Optional[str] = ...) -> None: ...

class ListParameterSetsResponse(_message.Message):
    __slots__ = ("sets",)
    SETS_FIELD_NUMBER: _ClassVar[int]
    sets: _containers.RepeatedCompositeFieldContainer[ParameterSet]
    def __init__(self, sets: _Optional[_Iterable[_Union[ParameterSet, _Mapping]]] = ...) -> None: ...

class GetParameterSetRequest(_message.Message):
    __slots__ = ("model", "name", "revision", "page_size", "page_token")
    MODEL_FIELD_NUMBER: _ClassVar[int]
    NAME_FIELD_NUMBER: _ClassVar[int]
    REVISION_FIELD_NUMBER: _ClassVar[int]
    PAGE_SIZE_FIELD_NUMBER: _ClassVar[int]
    PAGE_TOKEN_FIELD_NUMBER: _ClassVar[int]
    model: str
    name: str
    revision: int
    page_size: int
    page_token: str
    def __init__(self, model: _Optional[str] = ..., name: _Optional[str] = ..., revision: _Optional[int] = ..., page_size: _Optional[int] = ..., page_token: _Optional[str] = ...) -> None: ...

class GetParameterSetResponse(_message.Message):
    __slots__ = ("set", "rows", "revisions", "next_page_token")
    SET_FIELD_NUMBER: _ClassVar[int]
    ROWS_FIELD_NUMBER: _ClassVar[int]
    REVISIONS_FIELD_NUMBER: _ClassVar[int]
    NEXT_PAGE_TOKEN_FIELD_NUMBER: _ClassVar[int]
    set: ParameterSet
    rows: _containers.RepeatedCompositeFieldContainer[ParameterRow]
    revisions: _containers.RepeatedCompositeFieldContainer[Revision]
    next_page_token: str
    def __init__(self, set: _Optional[_Union[ParameterSet, _Mapping]] = ..., rows: _Optional[_Iterable[_Union[ParameterRow, _Mapping]]] = ..., revisions: _Optional[_Iterable[_Union[Revision, _Mapping]]] = ..., next_page_token: _Optional[str] = ...) -> None: ...

class Revision(_message.Message):
    __slots__ = ("number", "time", "note")
    NUMBER_FIELD_NUMBER: _ClassVar[int]
    TIME_FIELD_NUMBER: _ClassVar[int]
    NOTE_FIELD_NUMBER: _ClassVar[int]
    number: int
    time: _timestamp_pb2.Timestamp
    note: str
    def __init__(self, number: _Optional[int] = ..., time: _Optional[_Union[datetime.datetime, _timestamp_pb2.Timestamp, _Mapping]] = ..., note: _Optional[str] = ...) -> None: ...

class EditParametersRequest(_message.Message):
    __slots__ = ("components", "model", "name", "base", "rows", "remove", "delete_components", "merge", "replace", "must_be_new", "skip_unusable", "dry_run", "note")
    COMPONENTS_FIELD_NUMBER: _ClassVar[int]
    MODEL_FIELD_NUMBER: _ClassVar[int]
    NAME_FIELD_NUMBER: _ClassVar[int]
    BASE_FIELD_NUMBER: _ClassVar[int]
    ROWS_FIELD_NUMBER: _ClassVar[int]
    REMOVE_FIELD_NUMBER: _ClassVar[int]
    DELETE_COMPONENTS_FIELD_NUMBER: _ClassVar[int]
    MERGE_FIELD_NUMBER: _ClassVar[int]
    REPLACE_FIELD_NUMBER: _ClassVar[int]
    MUST_BE_NEW_FIELD_NUMBER: _ClassVar[int]
    SKIP_UNUSABLE_FIELD_NUMBER: _ClassVar[int]
    DRY_RUN_FIELD_NUMBER: _ClassVar[int]
    NOTE_FIELD_NUMBER: _ClassVar[int]
    components: _containers.RepeatedCompositeFieldContainer[_catalog_pb2.Component]
    model: str
    name: str
    base: str
    rows: _containers.RepeatedCompositeFieldContainer[ParameterRow]
    remove: _containers.RepeatedCompositeFieldContainer[ParameterRow]
    delete_components: _containers.RepeatedScalarFieldContainer[str]
    merge: bool
    replace: bool
    must_be_new: bool
    skip_unusable: bool
    dry_run: bool
    note: str
    def __init__(self, components: _Optional[_Iterable[_Union[_catalog_pb2.Component, _Mapping]]] = ..., model: _Optional[str] = ..., name: _Optional[str] = ..., base: _Optional[str] = ..., rows: _Optional[_Iterable[_Union[ParameterRow, _Mapping]]] = ..., remove: _Optional[_Iterable[_Union[ParameterRow, _Mapping]]] = ..., delete_components: _Optional[_Iterable[str]] = ..., merge: _Optional[bool] = ..., replace: _Optional[bool] = ..., must_be_new: _Optional[bool] = ..., skip_unusable: _Optional[bool] = ..., dry_run: _Optional[bool] = ..., note: _Optional[str] = ...) -> None: ...

class EditParametersResponse(_message.Message):
    __slots__ = ("revision", "added", "changed", "unchanged", "removed", "new_components", "notes")
    REVISION_FIELD_NUMBER: _ClassVar[int]
    ADDED_FIELD_NUMBER: _ClassVar[int]
    CHANGED_FIELD_NUMBER: _ClassVar[int]
    UNCHANGED_FIELD_NUMBER: _ClassVar[int]
    REMOVED_FIELD_NUMBER: _ClassVar[int]
    NEW_COMPONENTS_FIELD_NUMBER: _ClassVar[int]
    NOTES_FIELD_NUMBER: _ClassVar[int]
    revision: int
    added: int
    changed: int
    unchanged: int
    removed: int
    new_components: int
    notes: _containers.RepeatedScalarFieldContainer[str]
    def __init__(self, revision: _Optional[int] = ..., added: _Optional[int] = ..., changed: _Optional[int] = ..., unchanged: _Optional[int] = ..., removed: _Optional[int] = ..., new_components: _Optional[int] = ..., notes: _Optional[_Iterable[str]] = ...) -> None: ...

class DeleteParameterSetRequest(_message.Message):
    __slots__ = ("model", "name")
    MODEL_FIELD_NUMBER: _ClassVar[int]
    NAME_FIELD_NUMBER: _ClassVar[int]
    model: str
    name: str
    def __init__(self, model: _Optional[str] = ..., name: _Optional[str] = ...) -> None: ...

class DeleteParameterSetResponse(_message.Message):
    __slots__ = ()
    def __init__(self) -> None: ...
