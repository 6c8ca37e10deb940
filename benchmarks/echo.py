"""A gRPC server whose one call does nothing: the floor under any unary call."""

from concurrent.futures import ThreadPoolExecutor

import grpc

METHOD = "/Echo/Echo"

if __name__ == "__main__":
    server = grpc.server(ThreadPoolExecutor(4))
    handlers = {"Echo": grpc.unary_unary_rpc_method_handler(lambda request, _: request)}
    server.add_generic_rpc_handlers([grpc.method_handlers_generic_handler("Echo", handlers)])
    server.add_registered_method_handlers("Echo", handlers)
    port = server.add_insecure_port("127.0.0.1:0")
    server.start()
    print(f"127.0.0.1:{port}", flush=True)
    server.wait_for_termination()
