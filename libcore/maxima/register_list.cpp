#include "maxima/register_list.hpp"

#include <utility>

#include "base/format.hpp"

namespace shopwire::maxima {

ScaleFile ScaleFile::of(const RecordType& type) {
  return {type.file, strf("the {}, register", type.title), [&type](ByteView data) { return type.is_valid(data); }};
}

std::optional<Record> read_register(Exchange& exchange, Destination from, const ScaleFile& file, int reg) {
  // An answer that was cut short on its way differs from try to try. A record that is odd in the scale does not.
  constexpr int tries_that_must_agree = 3;
  constexpr int most_tries = 8;
  Bytes last;
  for (int tries = 0, agreeing = 0; tries < most_tries; ++tries) {
    Reply reply = exchange.ask(from, {.request = {Command::read, Place::of(file.number, reg)},
                                      .sound = [](ByteView data) { return !data.empty(); }});
    if (reply.refused()) {
      exchange.confirm_end(from);
      return {};
    }
    agreeing = std::exchange(last, reply.data) == reply.data ? agreeing + 1 : 1;
    if (file.is_valid(last) || agreeing == tries_that_must_agree) return Record{from, reg, std::move(last)};
  }
  fail(Exit::garbled, strf("the answers of {} for {} {} stayed garbled", from.str(), file.register_name, reg),
       "Run it again with --trace FILE to see them");
}

std::vector<Record> read_list(Exchange& exchange, Destination from, const ScaleFile& file, const ListOptions& options) {
  const auto read = [&](int reg) {
    return reg <= options.range.last ? read_register(exchange, from, file, reg) : std::nullopt;
  };
  const int last_needed = options.needed.empty() ? 0 : *options.needed.rbegin();
  std::vector<Record> records;
  int known_to_exist = -1;
  for (int reg = options.range.first; reg <= options.range.last; ++reg) {
    auto record = read(reg);
    if (!record && reg > known_to_exist) exchange.discard(options.pause);
    if (!record) record = read(reg);
    if (!record && reg > known_to_exist) {
      if (read(reg + 1)) {
        known_to_exist = reg + 1;
      } else if (last_needed > reg + 1 && read(last_needed)) {
        known_to_exist = last_needed;
      } else {
        break;
      }
    }
    if (!record) record = read(reg);
    if (record) {
      records.push_back(std::move(*record));
    } else if (options.all_needed || options.needed.contains(reg) || reg == known_to_exist) {
      fail(Exit::garbled, strf("{} refuses {} {}, although its list goes on", from.str(), file.register_name, reg),
           "Run it again with --trace FILE to see its answers");
    }
  }
  return records;
}

}  // namespace shopwire::maxima
