"""Any call by its name, as a client with only the contract would make it."""

import http.client
import json
import ssl
import struct
from contextlib import closing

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


class HttpError(grpc.RpcError):
    """An error of the Connect protocol, which reads like gRPC's."""

    def __init__(self, error):
        super().__init__(error["message"])
        self.code = lambda: grpc.StatusCode[error["code"].upper()]
        self.details = lambda: error["message"]


class HttpWire(Wire):
    """The same at the HTTP door, by the standard library's client."""

    def __init__(self, address, token=None, authority=None):
        self.place = address.partition("://")[2] or address
        self.headers = {"Authorization": f"Bearer {token}"} if token else {}
        self.context = authority and ssl.create_default_context(cafile=authority)

    def connect(self, timeout=300):
        if self.context:
            return http.client.HTTPSConnection(self.place, timeout=timeout, context=self.context)
        return http.client.HTTPConnection(self.place, timeout=timeout)

    def open(self, name, messages, timeout=300):
        method, parts = METHODS[name], [*map(_write, messages)]
        kind = f"application/{'connect+' * method.server_streaming}proto"
        if method.server_streaming:
            parts = [struct.pack(">BI", 0, len(one)) + one for one in parts]
        read, headers = GetMessageClass(method.output_type).FromString, {"Content-Type": kind}
        with closing(self.connect(timeout)) as connection:
            connection.request(
                "POST", services.path(method), b"".join(parts), self.headers | headers
            )
            response = connection.getresponse()
            if response.status != 200:
                raise HttpError(json.load(response))
            if not method.server_streaming:
                yield read(response.read())
                return
            while (frame := struct.unpack(">BI", response.read(5)))[0] == 0:
                yield read(response.read(frame[1]))
            if error := json.loads(response.read(frame[1])).get("error"):
                raise HttpError(error)
