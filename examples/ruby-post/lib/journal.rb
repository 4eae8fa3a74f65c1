# frozen_string_literal: true

require 'json'

# A line with the format, the run and the incarnation; then a line for each step, with the messages it found.
class Journal
  FORMAT = 1

  attr_reader :incarnation

  def initialize(folder)
    @path = File.join(folder, 'journal.jsonl')
  end

  # Keeps the first `count` steps of this run, drops any others, and returns the kept ones.
  def open(run, count)
    head, *lines = File.exist?(@path) ? File.readlines(@path, encoding: 'UTF-8') : []
    head = head ? JSON.parse(head) : { 'format' => FORMAT }
    raise GRPC::DataLoss, "#{@path} has format #{head['format']}, not #{FORMAT}" if head['format'] != FORMAT

    lines = head['run'] == run ? lines.first(count) : []
    raise GRPC::DataLoss, "#{@path} has #{lines.size} steps of #{count}" if lines.size < count

    steps = lines.map { decode(JSON.parse(_1)) }
    @incarnation = head['run'] == run ? head['incarnation'] + 1 : 1
    rewrite([line(format: FORMAT, run: run, incarnation: @incarnation), *lines])
    steps
  rescue JSON::ParserError, Google::Protobuf::ParseError
    raise GRPC::DataLoss, "#{@path} is damaged"
  end

  def add(step, messages)
    write(@path, 'a', line(step: JSON.parse(step.to_json), found: messages.map { _1 && JSON.parse(_1.to_json) }))
  end

  private

  def line(**fields) = "#{JSON.generate(fields)}\n"

  def decode(entry)
    [V1::Step.decode_json(entry['step'].to_json), entry['found'].map { _1 && V1::Message.decode_json(_1.to_json) }]
  end

  def rewrite(lines)
    write("#{@path}.new", 'w', lines.join)
    File.rename("#{@path}.new", @path)
  end

  def write(path, mode, text)
    File.open(path, mode) do |file|
      file.write(text)
      file.fsync
    end
  rescue SystemCallError => e
    give_up(3, "cannot write the journal: #{e.message}")
  end
end
