#pragma once

#include "campaign/job.hpp"

// The fault campaign for wmclose. Its result is a folder of closes, and no output that lines are added to, so it has
// jobs of its own. Between two runs, staff may unblock the scale and sell, and the back office may take the closes.

namespace shopwire::test {

/// On a clean line: the mishap at step 1, then at step 1 + `stride`, and so on until the run ends before it.
Tally sweep_closes(Mishap mishap, int stride = 1, const Strings& more_variables = {});

/// Seeded jobs on bad lines, as run_campaign() has them.
Tally run_close_campaign(int jobs);

}  // namespace shopwire::test
