#pragma once

#include "records/table.hpp"

namespace shopwire {

struct TableInput {
  Charset legacy = Charset::windows1252;
  /// The user has named this very file's encoding, so its text is not checked for garbling.
  bool legacy_is_certain = false;
  std::optional<Format> format{};
  std::optional<std::string> sheet{};  ///< Its name, or its number from 1.
  std::size_t limit = max_file_size;
  /// A table in another encoding is not refused here, but by a reader that tells all its faults at once, as
  /// read_price_list() does.
  bool defers_encoding = false;
};

/// The refusal of a file that makes more sense in those encodings, of which there must be at least one.
Error encoding_doubt(const std::string& file, std::span<const Garbling> others);

/// Reads a user's text file or workbook, or standard input for "-". A text that is evidently in another encoding than
/// `legacy` is a usage error. In a fixed-width file that is only a warning, since its bytes may be meant for the device
/// as they are.
TableFile open_table(const std::string& name, const TableInput& input, Reporter& reporter);

}  // namespace shopwire
