# frozen_string_literal: true

require_relative 'journal'
require_relative 'signaller'

# Answers the orchestrator.
class Control < V1::ControlService::Service
  WIRE_MS = 100
  FAREWELL_S = 0.2

  def initialize(kit, wire, journal)
    super()
    @kit = kit
    @wire = wire
    @journal = journal
    @lock = Mutex.new
  end

  # ControlService.Work
  def work(requests, call)
    raise GRPC::PermissionDenied, 'only the orchestrator works a post' if @kit.admit(call) != Kit::ORCHESTRATOR

    Enumerator.new do |responses|
      requests.each { |request| responses << @lock.synchronize { answer(request, call) } }
    ensure
      leave if @closed
    end
  end

  private

  def answer(request, call)
    return V1::WorkResponse.new(opened: take_up(request.open, call)) if request.kind == :open
    raise GRPC::Aborted, 'this call is not the one that opened the post' unless call.equal?(@call)

    case request.kind
    when :step then V1::WorkResponse.new(stepped: step(request.step))
    when :tick then V1::WorkResponse.new(ticked: V1::Ticked.new)
    when :close
      @closed = true
      V1::WorkResponse.new(closed: V1::Closed.new)
    else raise GRPC::InvalidArgument, 'the request is of no known kind'
    end
  end

  def take_up(request, call)
    raise GRPC::Aborted, 'a later Open has been taken' if request.run == @run && request.attempt < @attempt
    unless request.setup.tracks.zero? && request.neighbours.map(&:system) == %w[sncb-telephone] * 2
      raise GRPC::FailedPrecondition, 'the Ruby post must be a block post between two sncb-telephone sections'
    end

    @signaller = Signaller.new(request.setup, request.neighbours)
    replayed = @journal.open(request.run, request.steps).map { |step, found| [step, @signaller.step(step, found)] }
    @call = call
    @run = request.run
    @attempt = request.attempt
    @wire.open(@run, request.neighbours)
    # We may have died before our last messages left.
    recent = replayed.select { |step, _| step.time_ms + Wire::KEEP_MS >= replayed.last.first.time_ms }
    recent.each { |step, stepped| transmit(step, stepped) }
    V1::Opened.new(protocol: Kit::PROTOCOL, steps: request.steps, software: 'ruby-post')
  end

  def step(request)
    found = @wire.collect(request.inputs.filter_map(&:due), request.wait_ms)
    stepped = @signaller.step(request, found)
    @journal.add(request, found)
    transmit(request, stepped)
    stepped
  end

  def transmit(step, stepped)
    stepped.sent.each do |sent|
      @wire.post(sent.to, V1::CarryRequest.new(sender: @kit.post, incarnation: @journal.incarnation,
                                               sequence: sent.sequence, due_ms: step.time_ms + WIRE_MS,
                                               message: sent.message))
    end
  end

  # The pause lets the call end first.
  def leave
    Thread.new do
      sleep FAREWELL_S
      exit!(0)
    end
  end
end
