#pragma once

#include "campaign/job.hpp"

namespace shopwire::test {

enum class LentFamily { dct, formula };

/// A poller collects about so many records from a faulty line. Meanwhile other jobs borrow the line, some of them are
/// killed, and the back office takes the output away again and again.
Tally run_lending_campaign(LentFamily family, int records);

}  // namespace shopwire::test
