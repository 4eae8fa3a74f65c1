# frozen_string_literal: true

require_relative 'carnet'
require_relative 'track'

# The post's whole state. It depends on the steps alone, so the journal can rebuild it.
class Signaller
  TEXTS = {
    'A' => 'La section est-elle libre pour le train n° … ?',
    'B' => 'Section libre pour le train n° ….',
    'X' => 'Section occupée.',
    'C' => 'Train n° … entré dans la section.',
    'Cz' => 'Compris : train n° … entré dans la section.',
    'D' => 'Train n° … sorti de la section.',
    'Dz' => 'Compris : train n° … sorti de la section.',
    'Ez' => 'Compris : demande pour le train n° … annulée.',
    'occupied' => 'La section est toujours occupée.'
  }.freeze
  FROM_REAR = %w[A C E late Dz].freeze

  attr_reader :now

  def initialize(setup, neighbours)
    @sequence = 0
    @tracks = [neighbours.to_a, neighbours.to_a.reverse].map do |rear, advance|
      Track.new(self, rear.post, advance.post, Carnet.new(advance.higher, setup.first_number))
    end
  end

  # `found` has a message, or nil, for each Due among the inputs.
  def step(step, found)
    @now = step.time_ms
    @stepped = V1::Stepped.new
    found = found.dup
    step.inputs.each do |input|
      case input.kind
      when :sight then see(input.sight)
      when :due then hear(input.due, found.shift)
      when :restarted then @tracks.each(&:restart)
      end
    end
    wake = @tracks.flat_map(&:work).min
    @stepped.wake_ms = wake if wake
    @stepped
  end

  def say(to, code, train, number: 0, quotes: 0)
    text = TEXTS.fetch(code).sub('…') { train }
    speech = V1::Speech.new(code: code, train: train, text: text, number: number, quotes: quotes, time_ms: now)
    @stepped.sent << V1::Sent.new(to: to, sequence: @sequence += 1, message: V1::Message.new(speech: speech))
  end

  def act(**event) = @stepped.events << V1::Event.new(**event)

  private

  def from(post) = @tracks.find { _1.rear == post }

  def toward(post) = @tracks.find { _1.advance == post }

  def see(sight)
    case sight.what
    when :SEEN_HALT_OUT then toward(sight.side).entered(sight.train)
    when :SEEN_HEAD_OUT then toward(sight.side).head_passed(sight.train)
    when :SEEN_TAIL_OUT then toward(sight.side).left(sight.train) if sight.complete
    when :SEEN_CLEARED then from(sight.side).left(sight.train)
    end
  end

  def hear(due, message)
    return @stepped.missed << due unless message
    return unless (speech = message.speech)

    (FROM_REAR.include?(speech.code) ? from(due.sender) : toward(due.sender)).hear(speech)
  end
end
