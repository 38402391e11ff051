#pragma once

#include <filesystem>
#include <functional>
#include <string>
#include <string_view>

#include "grid.hpp"

// Beside a sweep's file FILE lies FILE.runs, which lists the instances and variants of the last sweep on it, all shards
// together. It lets `report` name the runs that have no row.
namespace bnb::app::detail {

std::filesystem::path roster_file(const std::filesystem::path& out);

/// Throws OutputError.
void write_roster(const Grid& grid, const std::filesystem::path& out);

/// Calls `visit` with each run's identity and the names of its instance and variant. Throws InputError.
void read_roster(std::string_view text, const std::string& file,
                 const std::function<void(Identity, const std::string&, const std::string&)>& visit);

}  // namespace bnb::app::detail
