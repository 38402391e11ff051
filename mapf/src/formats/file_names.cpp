#include "file_names.hpp"

#include <algorithm>

namespace bnb::mapf::detail {

std::string base_name(std::string_view path) {
  const auto slash = path.find_last_of("/\\");
  std::string name(slash == path.npos ? path : path.substr(slash + 1));
  std::ranges::replace_if(
      name, [](unsigned char c) { return c < ' '; }, ' ');
  return name;
}

std::string stem(std::string_view path) {
  std::string name = base_name(path);
  const auto is_letter = [](char c) { return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z'); };
  const auto dot = name.rfind('.');
  if (dot != name.npos && dot > 0 && std::ranges::all_of(name.substr(dot + 1), is_letter)) name.resize(dot);
  return name;
}

}  // namespace bnb::mapf::detail
