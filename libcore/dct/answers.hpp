#pragma once

#include <functional>

#include "base/files.hpp"
#include "base/reporter.hpp"
#include "dct/transaction.hpp"

// Answers to interactive transactions and validation requests.

namespace shopwire::dct {

struct Verdict {
  bool accepted = true;
  std::string message;
  std::string failure{};  ///< Why there is no real answer.

  /// CMD B or C. Whatever the message holds, it cannot end the frame or move the cursor.
  std::string body() const;
};

using Judge = std::function<Verdict(char address, const Transaction&)>;

/// Accepts transactions, which are saved anyway, and refuses validation requests, since there is nothing to check
/// against.
Judge default_judge(Reporter& reporter);

/// Accepts data that the file lists, and shows its message. The file is read again when it changes.
Judge list_judge(const std::string& file, Charset legacy, Reporter& reporter);

/// Runs `command` with four more arguments: "transaction" or "validation", the terminal, the function or name, and the
/// data. Exit code 0 accepts; the first line of its output is the message.
/// It may be called from several threads at once.
Judge program_judge(const Strings& command, Duration limit);
/// The same for one thread, with a warning for each failure.
[[deprecated("the Collector warns")]] Judge program_judge(const Strings& command, Duration limit, Reporter& reporter);

}  // namespace shopwire::dct
