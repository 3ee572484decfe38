#pragma once

#include "app/job.hpp"

namespace shopwire::app {

/// Prints each device's status. With `max_age` it then fails if one has not answered for that long, or has something
/// pending.
void show_status(Job& job, std::optional<Duration> max_age);

}  // namespace shopwire::app
