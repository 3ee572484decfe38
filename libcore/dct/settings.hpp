#pragma once

#include "dct/keys.hpp"

// The 7526's part of PARGAT.INI.

namespace shopwire::dct {

inline const Keys& keys() { return keys_of<Keys>(); }

/// The second argument of each is what the command line says in place of the key.
Settings read_settings(const Config& config, std::optional<Duration> timeout = {});
TransactionShape read_transaction_shape(const Config& config, bool sequence = false);

/// What the command line says in place of ANSWER_LIST and ANSWER_PROGRAM.
struct JudgeChoice {
  std::optional<std::string> list;
  std::optional<std::string> program;
};

/// An answer program that cannot be found is a usage error.
Judge read_judge(const Config& config, Reporter& reporter, JudgeChoice chosen = {});
bool answers_by_program(const Config& config, const JudgeChoice& chosen);

}  // namespace shopwire::dct
