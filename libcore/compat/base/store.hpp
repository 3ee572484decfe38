#pragma once

// Where release 1.0.0 had this header.
#include "store/state.hpp"
