"""Every gRPC option that we set. gRPC ignores a misspelt one, so each has a test of its behaviour."""

Options = tuple[tuple[str, int | str], ...]

MESSAGE_BYTES_MAX = 4 << 20
WIRE_BYTES_MAX = 128 << 10
NOTE_BYTES_MAX = 256 << 10

CALLS_MAX = 96
"""Each open call holds a server thread. Every kind of caller has its own share of these."""

PING_MS = 1_000
PING_ANSWER_MS = 3_000

CHANNEL: Options = (
    # Otherwise http_proxy captures even 127.0.0.1.
    ("grpc.enable_http_proxy", 0),
    # Otherwise back-off grows to two minutes, and a new channel inherits that of an old one.
    ("grpc.initial_reconnect_backoff_ms", 100),
    ("grpc.max_reconnect_backoff_ms", 250),
    ("grpc.use_local_subchannel_pool", 1),
    # Despite its name, this is how long one attempt to connect may take.
    ("grpc.min_reconnect_backoff_ms", 4_000),
    ("grpc.max_receive_message_length", MESSAGE_BYTES_MAX),
)

PINGED_CHANNEL: Options = (
    *CHANNEL,
    # A wire gets no answers, so it has no deadlines. Pings find a link that a firewall has cut.
    ("grpc.keepalive_time_ms", PING_MS),
    # This is the time allowed for the answer. grpc.keepalive_timeout_ms alone has no such effect.
    ("grpc.http2.ping_timeout_ms", PING_ANSWER_MS),
    ("grpc.http2.max_pings_without_data", 0),
)

SERVER: Options = (
    # Otherwise two servers bind one port with no error, and share its calls.
    ("grpc.so_reuseport", 0),
    # Otherwise a wire's pings end it with too_many_pings.
    ("grpc.http2.min_ping_interval_without_data_ms", PING_MS // 2),
    ("grpc.max_receive_message_length", MESSAGE_BYTES_MAX),
)
