# frozen_string_literal: true

# An intermediate telephone-block post. docs/protocol.md describes all that it does.

def give_up(status, why)
  warn why
  exit!(status)
end

$LOAD_PATH.unshift(File.join(__dir__, 'generated'))
begin
  require 'grpc'
  require 'grpc/health/checker'
  require 'blockpost/v1/control_services_pb'
  require 'blockpost/v1/wire_services_pb'
rescue LoadError => e
  give_up(3, "#{e.message}: install ruby-grpc, and run #{__dir__}/generate.sh")
end

V1 = Blockpost::V1

require_relative 'lib/control'
require_relative 'lib/kit'
require_relative 'lib/wire'

SERVER_OPTIONS = {
  'grpc.so_reuseport' => 0,
  # Blockpost's own posts ping every second.
  'grpc.http2.min_ping_interval_without_data_ms' => 500,
  # A call left over from a cut link would hold a thread for ever.
  'grpc.keepalive_time_ms' => 60_000
}.freeze

folder, state = ENV.values_at('BLOCKPOST_KIT', 'BLOCKPOST_STATE')
give_up(2, 'Name this program as the `command` of a post, and Blockpost will start it.') unless folder && state

kit = Kit.new(folder)
wire = Wire.new(kit)
health = Grpc::Health::Checker.new
health.add_status('', :SERVING)

server = GRPC::RpcServer.new(server_args: SERVER_OPTIONS.dup)
begin
  server.add_http2_port(kit.listen, kit.server_credentials)
rescue RuntimeError
  give_up(3, "post #{kit.post} cannot listen on #{kit.listen}")
end
[Control.new(kit, wire, Journal.new(state)), wire, health].each { |service| server.handle(service) }
server.run
