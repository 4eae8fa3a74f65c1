# frozen_string_literal: true

# The register of one track. Lines are numbered when begun, and handed in, in order, once answered.
class Carnet
  Line = Struct.new(:order, :announcement_no, :announcement, :train, :answer, :answer_no, :time)

  def initialize(even, first_number)
    @name = even ? 'carnet-even' : 'carnet-odd'
    first = [first_number, 1].max
    @next = wrap(first.even? == even ? first : first + 1)
    @lines = []
  end

  # `number` is the announcer's, if that is not us.
  def begin_line(code, train, now, number = nil)
    time = format('%<hours>02d:%<minutes>02d', hours: now / 3_600_000 % 24, minutes: now / 60_000 % 60)
    @lines << Line.new(@next, number || @next, code, train, nil, nil, time)
    @next = wrap(@next + 2)
    @lines.last
  end

  def finished
    @lines.shift(@lines.take_while(&:answer).size).map do |line|
      V1::Entry.new(register: @name, row: line.each_pair.map { V1::Cell.new(column: _1.to_s, text: _2.to_s) })
    end
  end

  private

  def wrap(number) = ((number - 1) % 100) + 1
end
