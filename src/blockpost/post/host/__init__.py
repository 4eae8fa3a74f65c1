"""What makes a post core into a process: its journal, its wires and its gRPC server.

A step runs from start to finish on the gRPC thread that received it, because each hand-over between
threads costs more than the step itself. trio owns the life of the process, and the web panel.
"""
