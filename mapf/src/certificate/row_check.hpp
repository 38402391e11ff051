#pragma once

#include "network.hpp"

namespace bnb::mapf::detail::proof {

/// Whether each two terms are shown to exclude each other, as `is_row` in mapf/proof/Rows.v decides it.
bool is_valid_row(const Row& row, Network& network, Pace& pace);

}  // namespace bnb::mapf::detail::proof
