#pragma once

#include "dct/keys.hpp"

// The 7526's part of PARGAT.INI.

namespace shopwire::dct {

inline const Keys& keys() { return keys_of<Keys>(); }

Settings read_settings(const Config& config);
TransactionShape read_transaction_shape(const Config& config);

/// What the command line says in place of ANSWER_LIST and ANSWER_PROGRAM.
struct JudgeChoice {
  std::optional<std::string> list;
  std::optional<std::string> program;
};

Judge read_judge(const Config& config, Reporter& reporter, JudgeChoice chosen = {});

}  // namespace shopwire::dct
