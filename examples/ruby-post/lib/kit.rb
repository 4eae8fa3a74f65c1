# frozen_string_literal: true

require 'json'
require 'openssl'

# Who this post is, how it proves that, and how it checks its callers.
class Kit
  PROTOCOL = 1
  ORCHESTRATOR = 'orchestrator.blockpost.invalid'

  attr_reader :post, :listen

  def initialize(folder)
    kit = JSON.parse(File.read(File.join(folder, 'kit.json'), encoding: 'UTF-8'))
    give_up(2, "#{folder} has format #{kit['format']}, and this post reads format 1") unless kit['format'] == 1
    @post, @listen, @identity, @line, @secret = kit.values_at('post', 'listen', 'identity', 'line', 'secret')
    @ca, @cert, @key = %w[ca cert key].map { |name| File.read(File.join(folder, "#{name}.pem")) } if tls?
  rescue SystemCallError, JSON::ParserError => e
    give_up(2, "cannot read the kit in #{folder}: #{e.message}")
  end

  def server_credentials
    return :this_port_is_insecure unless tls?

    GRPC::Core::ServerCredentials.new(@ca, [{ private_key: @key, cert_chain: @cert }], true)
  end

  def channel(neighbour)
    options = { 'grpc.enable_http_proxy' => 0, 'grpc.use_local_subchannel_pool' => 1 }
    options['grpc.ssl_target_name_override'] = neighbour.identity if tls?
    credentials = tls? ? GRPC::Core::ChannelCredentials.new(@ca, @key, @cert) : :this_channel_is_insecure
    GRPC::Core::Channel.new("dns:///#{neighbour.address}", options, credentials)
  end

  def headers(run)
    { 'blockpost-protocol' => PROTOCOL.to_s, 'blockpost-line' => @line, 'blockpost-run' => run,
      'blockpost-caller' => @identity, 'blockpost-secret' => @secret }.reject { |_, value| value.empty? }
  end

  # The caller's identity, or an error that ends the call.
  def admit(call)
    identity, secret, protocol, line = %w[caller secret protocol line].map { call.metadata["blockpost-#{_1}"].to_s }
    if tls?
      raise GRPC::PermissionDenied, 'your certificate names another caller' unless names?(call.peer_cert, identity)
    elsif !OpenSSL.secure_compare(secret, @secret)
      raise GRPC::Unauthenticated, "post #{post} belongs to a run with another secret"
    end
    raise GRPC::FailedPrecondition, "post #{post} speaks protocol version #{PROTOCOL}" if protocol != PROTOCOL.to_s
    raise GRPC::FailedPrecondition, "post #{post} belongs to another line" if line != @line

    identity
  end

  private

  def tls? = @secret.empty?

  def names?(pem, identity)
    OpenSSL::X509::Certificate.new(pem).extensions.any? { _1.oid == 'subjectAltName' && _1.value == "DNS:#{identity}" }
  end
end
