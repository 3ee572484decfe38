#include "maxima/transfer.hpp"

#include <algorithm>
#include <utility>

#include "base/format.hpp"
#include "maxima/blank.hpp"
#include "maxima/room.hpp"

namespace shopwire::maxima {
namespace {

/// A clock moves on between the write and the read.
constexpr auto clock_tolerance = 15s;

std::string register_name(const RecordType& type, int reg) {
  return type.has_key() ? strf("{} {}", type.key.name, reg) : strf("the {}", type.title);
}

[[noreturn]] void fail_at_line(Destination to, int plu, int line) {
  fail(Exit::refused, strf("{} refused line {} of the ingredients of plu {}", to, line, plu),
       strf("If that is all the room it has, set INGREDIENTS={}", line - 1));
}

/// One destination's share of a write.
struct Share {
  Destination to;
  std::vector<const Record*> records;
  std::size_t queued = 0;
  std::size_t arrived = 0;
  bool checked_before = false;
  bool checked_after = false;

  /// The highest PLU that would not read as zeros.
  std::optional<int> highest_plu() const {
    std::optional<int> highest;
    for (const Record* record : records) {
      if (!is_zeros(record->data)) highest = std::max(highest.value_or(0), record->reg);
    }
    return highest;
  }

  std::string summary(const RecordType& type) const {
    std::vector<int> registers;
    for (const Record* record : std::span(records).first(arrived)) registers.push_back(record->reg);
    const std::string which =
        arrived > 0 && type.has_key() ? strf(" ({} {})", type.key.name, int_list_text(registers)) : "";
    return strf("{}: {} of {} arrived{}", to, arrived, counted(records.size(), "record"), which);
  }
};

std::vector<Share> share_out(std::span<const Record> records) {
  std::vector<Share> shares;
  for (const Record* record : last_of_each(records)) {
    auto share = std::ranges::find_if(shares, [&](const Share& each) { return each.to == record->to; });
    if (share == shares.end()) share = shares.insert(share, {record->to, {}});
    share->records.push_back(record);
  }
  return shares;
}

/// The first field in which two records' data differ, in words; nothing if they agree.
std::optional<std::string> difference(const RecordType& type, ByteView wanted, ByteView found, Charset charset) {
  if (type.name == "rel" && clock_time(found).valid() &&
      std::chrono::abs(clock_time(found).epoch() - clock_time(wanted).epoch()) <= clock_tolerance)
    return {};
  const Row ours = type.to_row({{}, 0, Bytes(wanted.begin(), wanted.end())}, charset);
  const Row theirs = type.to_row({{}, 0, Bytes(found.begin(), found.end())}, charset);
  for (std::size_t i = type.first_field(); i < ours.size(); ++i) {
    if (ours[i] != theirs[i])
      return strf("{} is {}, not {}", type.fields[i - type.first_field()].column.name, quote(theirs[i]),
                  quote(ours[i]));
  }
  return {};
}

void queue_next(Conversation& conversation, Exchange& exchange, const RecordType& type, Share& share,
                const WriteOptions& options) {
  if (options.checks_room && type.segments > 0 && !std::exchange(share.checked_before, true)) {
    const auto length = [](const Record* record) { return text_length(record->data); };
    return queue_ingredients_check(conversation, type, **std::ranges::max_element(share.records, {}, length));
  }
  if (share.queued == share.records.size()) {
    const bool size_is_known = options.verify || exchange.network().last_plu;
    if (!options.checks_room || !type.is_by_plu() || size_is_known || std::exchange(share.checked_after, true)) return;
    if (const auto highest = share.highest_plu()) queue_plu_check(conversation, type, *highest);
    return;
  }
  const Record& record = *share.records[share.queued++];
  const std::function<void()> done = [&] {
    ++share.arrived;
    if (options.arrived) options.arrived(record);
  };
  queue_write(conversation, type, record.reg, record.data, options.verify ? nullptr : done);
  for (Step& step : conversation.steps) step.doubts_refusal = options.checks_room && type.segments > 0;
  if (options.verify) queue_verify(conversation, type, record, exchange.charset(share.to), done);
}

}  // namespace

std::vector<const Record*> last_of_each(std::span<const Record> records) {
  std::map<int, std::vector<bool>> seen;
  std::vector<const Record*> kept;
  for (auto record = records.rbegin(); record != records.rend(); ++record) {
    std::vector<bool>& registers = seen.try_emplace(record->to.byte(), last_register + 1).first->second;
    if (!registers[static_cast<std::uint16_t>(record->reg)]) kept.push_back(&*record);
    registers[static_cast<std::uint16_t>(record->reg)] = true;
  }
  std::ranges::reverse(kept);
  return kept;
}

void queue_verify(Conversation& conversation, const RecordType& type, const Record& record, Charset charset,
                  const std::function<void()>& done) {
  queue_read(conversation, type, record.reg, [&type, record, charset, done](const std::optional<Bytes>& found) {
    const std::string name = register_name(type, record.reg);
    if (!found) fail_refused(record.to, "to read back " + name);
    if (const auto differs = difference(type, record.data, *found, charset)) {
      fail(Exit::no_result, strf("{} of {} differs on verification: {}", name, record.to, *differs),
           type.is_by_plu() && is_zeros(*found) ? "The scale may have no such PLU. Set LAST_PLU to its highest" : "");
    }
    done();
  });
}

void queue_read(Conversation& conversation, const RecordType& type, int reg,
                std::function<void(std::optional<Bytes>)> done) {
  if (type.segments == 0) {
    conversation.steps.push_back(
        {.request = {Command::read, Place::of(type.file, reg)},
         .then = [done = std::move(done)](
                     const Reply& reply) { done(reply.refused() ? std::nullopt : std::optional(reply.data)); },
         .sound = [&type](ByteView data) { return type.is_complete(data); },
         .overlaps = true,
         .least_size = type.least_size()});
    return;
  }
  // It holds nothing once the first segment is refused.
  const auto gathered = std::make_shared<std::optional<Bytes>>(Bytes{});
  for (int segment = 1; segment <= type.segments; ++segment) {
    const auto then = [to = conversation.to, &type, reg, segment, gathered, done](const Reply& reply) {
      if (reply.refused() && segment > 1) fail_at_line(to, reg, segment);
      std::optional<Bytes>& data = *gathered;
      if (reply.refused()) data.reset();
      if (data) data->insert(data->end(), reply.data.begin(), reply.data.begin() + segment_size);
      if (!data || segment == type.segments) done(data);
    };
    conversation.steps.push_back({.request = {Command::read, Place::of(type.file, reg, segment)},
                                  .then = then,
                                  .sound = [](ByteView data) { return data.size() >= segment_size; },
                                  .overlaps = true,
                                  .wanted = [gathered] { return gathered->has_value(); },
                                  .least_size = segment_size});
  }
}

void queue_write(Conversation& conversation, const RecordType& type, int reg, ByteView data,
                 const std::function<void()>& done) {
  for (int segment = std::min(1, type.segments); segment <= type.segments; ++segment) {
    const ByteView part =
        segment == 0 ? data : data.subspan(static_cast<std::size_t>(segment - 1) * segment_size, segment_size);
    const auto then = [&type, to = conversation.to, reg, segment,
                       done = segment == type.segments ? done : nullptr](const Reply& reply) {
      if (reply.refused() && segment > 1) fail_at_line(to, reg, segment);
      if (reply.refused())
        fail_refused(to, (segment > 0 ? "line 1 of the ingredients of " : "") + register_name(type, reg));
      if (done) done();
    };
    conversation.steps.push_back(
        {.request = {Command::write, Place::of(type.file, reg, segment), Bytes(part.begin(), part.end())},
         .then = then,
         .overlaps = true});
  }
}

void read_records(Exchange& exchange, const RecordType& type, Destination from, Range range,
                  const std::function<void(const Record&)>& visit, const ListRules& rules) {
  ListOptions options{.range = range, .rules = rules};
  if (const auto last_plu = exchange.network().last_plu; last_plu && type.is_by_plu()) {
    require_plu(exchange.network(), range.first);
    options.range.last = std::min(range.last, *last_plu);
    options.needed = {*last_plu};
  }
  options.rules.looks_ahead = type.is_by_plu();
  if (type.ends_at_zero) {
    options.rules.stops_at = [&](const Record& record) {
      return std::ranges::all_of(type.fields, [&](const Field& field) { return read_number(field, record.data) == 0; });
    };
  }
  const ScaleFile file{.number = type.file,
                       .register_name = std::string(type.has_key() ? type.key.name : type.title),
                       .is_valid = [](ByteView) { return true; },
                       .queue_read =
                           [&](Conversation& conversation, int reg, TakeData take) {
                             queue_read(conversation, type, reg, std::move(take));
                             for (Step& step : conversation.steps)
                               step.doubts_refusal = !rules.as_the_maker && step.request.place.segment > 1;
                           },
                       .highest_register = type.has_key() ? last_register : 0};
  int next = range.first;
  const auto fail_at_gap = [&] {
    fail_refused(from, strf("to read {}, although its list goes on", register_name(type, next)),
                 next == range.first ? Refusal::at_once : Refusal::midway);
  };
  const ListEnd end = read_list(exchange, from, file, options, [&](const Record& record) {
    if (record.reg != next) fail_at_gap();
    ++next;
    visit(record);
  });
  if (end == ListEnd::range && next <= options.range.last) fail_at_gap();
  if (next > range.first || end == ListEnd::range || end == ListEnd::stop) return;
  if (end == ListEnd::refused) fail_refused(from, "to read " + register_name(type, next), Refusal::at_once);
  Error lacking(Exit::silent, strf("{} answers, but not for {}", from, register_name(type, next)),
                type.segments > 0 ? "Check that the scale has it, and INGREDIENTS" : "Check that the scale has it");
  lacking.detail = static_cast<int>(Refusal::at_once);
  throw Error(std::move(lacking));
}

void write_records(Exchange& exchange, const RecordType& type, std::span<const Record> records,
                   const WriteOptions& options) {
  if (type.is_by_plu() && !records.empty())
    require_plu(exchange.network(), std::ranges::max_element(records, {}, &Record::reg)->reg);
  std::vector<Share> shares = share_out(records);
  std::vector<Conversation> conversations;
  for (Share& share : shares) {
    exchange.require_writable(share.to);
    const auto refill = [&](Conversation& self) { queue_next(self, exchange, type, share, options); };
    conversations.push_back({.to = share.to, .refill = refill, .refills_ahead = true});
  }
  std::optional<Error> failure = failure_of([&] { exchange.run(conversations); });
  Strings causes;
  if (failure) causes.push_back(failure->cause);
  for (const Conversation& conversation : conversations) {
    if (!conversation.failure) continue;
    if (!failure) failure = conversation.failure;
    causes.push_back(conversation.failure->cause);
  }
  if (!failure) return;
  for (const Share& share : shares) causes.push_back(share.summary(type));
  fail(failure->code, join(causes, "; "),
       failure->advice + (failure->advice.empty() ? "" : ". ") + "Sending them all again is safe");
}

void delete_plus(Exchange& exchange, std::vector<Record> plus, const WriteOptions& options) {
  for (Record& plu : plus) plu.data = blank_plu();
  write_records(exchange, record_type("pl"), plus, options);
}

void clear_list(Exchange& exchange, const RecordType& type, Destination to, bool block) {
  clear_list_with_option(exchange, type, to, block ? 1 : 0);
}

void clear_list_with_option(Exchange& exchange, const RecordType& type, Destination to, int option) {
  Bytes data(14);
  if (option != 0) data.back() = 0x99;
  const int registers = type.name == "cmd" ? 100 : 50;
  for (int reg = 0; reg < registers; ++reg) {
    at_place(strf("after clearing {} of {} registers", reg, registers), [&] {
      exchange.demand(to, {{Command::write, Place::of(type.file, reg, option), data}},
                      strf("to clear its {}", type.title));
    });
  }
}

}  // namespace shopwire::maxima
