"""Any call by its name, as a client with only the contract would make it."""

import grpc
from google.protobuf.json_format import ParseDict
from google.protobuf.message_factory import GetMessageClass
from grpc_reflection.v1alpha import reflection_pb2

from tieline_proto import services

REFLECTION = reflection_pb2.DESCRIPTOR.services_by_name["ServerReflection"]
METHODS = services.METHODS | dict(REFLECTION.methods_by_name)


def request(name, fields):
    return ParseDict(fields, GetMessageClass(METHODS[name].input_type)())


class Wire:
    def __init__(self, channel, token=None):
        self.channel = channel
        self.metadata = [("authorization", f"Bearer {token}")] if token else []

    def open(self, name, messages, timeout=300):
        """Every kind of call is the same on the wire: some messages each way."""
        read = GetMessageClass(METHODS[name].output_type).FromString
        call = self.channel.stream_stream(services.path(METHODS[name]), _write, read)
        return call(iter(messages), timeout, self.metadata)

    def __call__(self, method, /, **fields):
        [response] = self.open(method, [request(method, fields)])
        return response

    def refusal(self, method, /, **fields):
        try:
            self(method, **fields)
        except grpc.RpcError as error:
            return error
        raise AssertionError(f"{method} was answered")

    def status(self, name, message=b"", timeout=300):
        try:
            list(self.open(name, [message], timeout))
        except grpc.RpcError as error:
            return error.code().name
        return "OK"


def _write(message):
    return message if isinstance(message, bytes) else message.SerializeToString()
