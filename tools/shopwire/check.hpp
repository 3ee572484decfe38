#pragma once

#include "app/job.hpp"

namespace shopwire::app {

/// Checks the job's PARGAT.INI, and this user's access to what it names. It opens no port.
void check_config(Job& job);

}  // namespace shopwire::app
