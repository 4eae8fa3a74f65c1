# frozen_string_literal: true

# Both ends of the wires. What comes is only stored, until a step names it.
class Wire < V1::WireService::Service
  KEEP_MS = 4_000
  STORED_MAX = 256
  TRY_FOR_S = 5
  PAUSE_S = 0.1

  def initialize(kit)
    super()
    @kit = kit
    @lock = Mutex.new
    @arrival = ConditionVariable.new
    @neighbours = {}
  end

  def open(run, neighbours)
    @lock.synchronize do
      @stored = Hash.new { |all, sender| all[sender] = {} } if run != @run
      @run = run
      @neighbours = neighbours.to_h { [_1.post, _1] }
    end
  end

  # WireService.Carry
  def carry(call)
    identity = @kit.admit(call)
    call.each_remote_read { |request| @lock.synchronize { store(request, identity, call.metadata['blockpost-run']) } }
    V1::CarryResponse.new
  end

  # The message for each Due, or nil if it has not come in time.
  def collect(dues, wait_ms)
    deadline = now + (wait_ms / 1000.0)
    @lock.synchronize do
      dues.map do |due|
        @arrival.wait(@lock, (deadline - now).clamp(0..)) until find(due) || now >= deadline
        find(due)
      end
    end
  end

  # Never waits. The order of arrival does not matter, so each message has a thread and a call of its own.
  def post(to, request)
    neighbour = @neighbours.fetch(to)
    headers = @kit.headers(@run)
    deadline = now + TRY_FOR_S
    Thread.new { sleep PAUSE_S until deliver(neighbour, headers, request) || now >= deadline }
  end

  private

  def now = Process.clock_gettime(Process::CLOCK_MONOTONIC)

  def find(due) = @stored[due.sender][[due.sequence, due.due_ms]]&.message

  def store(request, identity, run)
    raise GRPC::Unavailable, "post #{@kit.post} is not open for that run" unless @run && run == @run
    raise GRPC::PermissionDenied, 'you are not that neighbour' if @neighbours[request.sender]&.identity != identity

    stored = @stored[request.sender]
    stored.delete_if { |_, old| old.due_ms + KEEP_MS < request.due_ms }
    raise GRPC::ResourceExhausted, 'too many messages at once' if stored.size >= STORED_MAX

    key = [request.sequence, request.due_ms]
    stored[key] = [request, stored[key]].compact.max_by(&:incarnation)
    @arrival.broadcast
  end

  # A new channel has no back-off to sit out, and looks the neighbour's name up afresh.
  def deliver(neighbour, headers, request)
    channel = @kit.channel(neighbour)
    stub = V1::WireService::Stub.new(neighbour.address, nil, channel_override: channel)
    stub.carry([request], metadata: headers.dup, deadline: Time.now + TRY_FOR_S)
  rescue GRPC::BadStatus, GRPC::Core::CallError
    false
  ensure
    channel&.close
  end
end
