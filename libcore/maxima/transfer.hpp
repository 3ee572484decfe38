#pragma once

#include "base/reporter.hpp"
#include "maxima/register_list.hpp"

// Reading and writing records.

namespace shopwire::maxima {

/// Adds the steps that read one register. `done` gets its data, or nothing if the scale refuses.
void queue_read(Conversation& conversation, const RecordType& type, int reg,
                std::function<void(std::optional<Bytes>)> done);

/// Adds the steps that write one register. A refusal ends the conversation.
void queue_write(Conversation& conversation, const RecordType& type, int reg, ByteView data,
                 const std::function<void()>& done);

/// Adds the steps that read a register back. A difference ends the conversation with Exit::no_result.
void queue_verify(Conversation& conversation, const RecordType& type, const Record& record, Charset charset,
                  const std::function<void()>& done);

/// Reads a range, up to LAST_PLU or the end of the scale's list. It is an Error if the scale does not give the first
/// register, or one in the middle of its list.
void read_records(Exchange& exchange, const RecordType& type, Destination from, Range range,
                  const std::function<void(const Record&)>& visit, const ListRules& rules = {});

/// Of several records for one register, keeps the last. A late copy of an earlier one could otherwise overwrite it.
std::vector<const Record*> last_of_each(std::span<const Record> records);

struct WriteOptions {
  bool verify = false;
  std::function<void(const Record&)> arrived{};
  /// Checks that the scale has room for the ingredients before they are sent, and afterwards that it has kept the
  /// highest PLU. The maker's library sends no such requests.
  bool checks_room = false;
};

/// Writes last_of_each() of the records in their order, to scales with different addresses at the same time. If any
/// does not arrive, the Error says for each destination which did.
void write_records(Exchange& exchange, const RecordType& type, std::span<const Record> records,
                   const WriteOptions& options = {});

/// Erases PLUs. They are given as records, of which only the destination and register count.
void delete_plus(Exchange& exchange, std::vector<Record> plus, const WriteOptions& options = {});

/// Empties the list of orders or of losses, and blocks or frees new entries.
void clear_list(Exchange& exchange, const RecordType& type, Destination to, bool block);
/// The same for any option of the maker's library, which sends it as the segment. All but 0 block new entries.
void clear_list_with_option(Exchange& exchange, const RecordType& type, Destination to, int option);

}  // namespace shopwire::maxima
