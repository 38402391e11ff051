#pragma once

#include <bnb/app/text.hpp>
#include <bnb/knapsack/instance.hpp>

#include <optional>

namespace bnb::knapsack {

using text::Warn;

/// Reads any format of docs/knapsack.md, told apart by content. `which` counts from 1, and is needed when the file
/// holds several instances. Profits are scaled to whole numbers by one power of ten, weights and the capacity by
/// another: exactly if the limits allow, and otherwise with a warning. Throws app::InputError.
Instance read_instance(const app::Text& text, std::optional<int> which = {}, const Warn& warn = {});

/// The same from a file or a pipe.
Instance load_instance(const std::filesystem::path& file, std::optional<int> which = {}, const Warn& warn = {});

namespace detail {
/// Whether release 0.2 read other numbers from the file.
bool reading_revised(const std::filesystem::path& file);
}  // namespace detail

}  // namespace bnb::knapsack
