# frozen_string_literal: true

# The block rules for one direction: trains come from the post in rear, and go to the post in advance.
class Track
  REPEAT_MS = 20_000
  ASK_AGAIN_MS = 90_000
  ANSWERS = { 'A' => %w[B X Y], 'C' => %w[Cz], 'D' => %w[Dz] }.freeze
  REMEMBERED = 20

  # One of our announcements, not yet answered.
  Call = Struct.new(:to, :line, :repeat_at)

  attr_reader :rear, :advance

  def initialize(signaller, rear, advance, carnet)
    @signaller = signaller
    @rear = rear
    @advance = advance
    @carnet = carnet
    @given = nil    # the train to which we have given the section in rear
    @behind = []    # the trains in that section
    @passed = []    # the last few whose heads have passed our signal
    @granted = nil  # the train for which we have a B
    @ahead = []     # the trains in the section in advance
    @ask_at = 0
    @calls = []
    @answered = {}  # our lines, by the announcer's number
  end

  def entered(train)
    @given = nil if @given == train
    @behind |= [train] unless @passed.include?(train)
  end

  def head_passed(train)
    entered(train)
    @passed = [*@passed, train].last(REMEMBERED)
    @ahead << train
    @granted = nil
    @ask_at = 0
    show('stop')
    announce(advance, 'C', train)
  end

  def left(train)
    announce(rear, 'D', train) if @behind.delete(train)
  end

  def restart
    show('clear') if @granted
  end

  def hear(speech)
    case speech.code
    when 'A', 'C', 'E' then answer(rear, speech)
    when 'D' then answer(advance, speech)
    when 'late' then enquired(speech.train)
    else answered(speech)
    end
  end

  # Does whatever is due, and returns the times at which more will be.
  def work
    @calls.select { _1.repeat_at <= now }.each { speak(_1, quotes: _1.line.order) }
    announce(advance, 'A', wanted) if wanted && @ask_at <= now
    @carnet.finished.each { @signaller.act(entry: _1) }
    [*@calls.map(&:repeat_at), *(@ask_at if wanted)]
  end

  private

  def now = @signaller.now

  def show(aspect) = @signaller.act(signal: V1::Signal.new(signal: "to-#{advance}", aspect: aspect))

  def unanswered(code) = @calls.select { _1.line.announcement == code }

  # The train for which the section in advance should be asked.
  def wanted
    (@behind - @passed).first unless @granted || @ahead.any? || unanswered('A').any?
  end

  def announce(to, code, train)
    @calls << Call.new(to, @carnet.begin_line(code, train, now))
    speak(@calls.last)
  end

  def speak(call, quotes: 0)
    call.repeat_at = now + REPEAT_MS
    @signaller.say(call.to, call.line.announcement, call.line.train, number: call.line.order, quotes: quotes)
  end

  def answered(speech)
    call = @calls.find { _1.line.order == speech.quotes && ANSWERS[_1.line.announcement].include?(speech.code) }
    return unless call && call.line.train == speech.train

    @calls.delete(call)
    call.line.answer = speech.code
    call.line.answer_no = speech.number
    @ask_at = now + ASK_AGAIN_MS if speech.code == 'X'
    return unless speech.code == 'B'

    @granted = speech.train
    show('clear')
  end

  def answer(to, speech)
    key = [to, speech.number]
    line = @answered[key]
    unless speech.quotes == speech.number && line&.announcement == speech.code && line.train == speech.train
      line = @answered[key] = @carnet.begin_line(speech.code, speech.train, now, speech.number)
      line.answer = decide(speech.code, speech.train)
      line.answer_no = line.order
    end
    @signaller.say(to, line.answer, line.train, number: line.order, quotes: speech.number)
  end

  # Takes in an announcement, and returns the answer.
  def decide(code, train)
    case code
    when 'A'
      return 'X' unless @behind.empty? && [nil, train].include?(@given)

      @given = train
      return 'B'
    when 'C' then entered(train)
    when 'D' then @ahead.delete(train)
    when 'E' then @given = nil if @given == train
    end
    "#{code}z"
  end

  def enquired(train)
    entered(train)
    return @signaller.say(rear, 'occupied', train) if @behind.include?(train)

    call = unanswered('D').find { _1.line.train == train }
    call ? speak(call, quotes: call.line.order) : announce(rear, 'D', train)
  end
end
