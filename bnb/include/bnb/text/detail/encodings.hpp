#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <string>
#include <string_view>

namespace bnb::text::detail {

struct Encoding {
  std::size_t unit_bytes = 1;
  bool big_endian = false;
};

/// Without a byte-order mark the zero bytes tell, since every format starts with an ASCII character.
inline Encoding detect_encoding(std::string_view start) {
  const auto zero = [&](std::size_t at) { return at < start.size() && start[at] == 0; };
  if (zero(0) && zero(1)) return {4, true};
  const bool little = start.starts_with("\xFF\xFE") || zero(1);
  if (little) return {zero(2) && zero(3) ? 4U : 2U, false};
  if (start.starts_with("\xFE\xFF") || zero(0)) return {2, true};
  return {};
}

inline bool is_compressed(std::string_view start) {
  using namespace std::string_view_literals;
  constexpr std::array marks{"\x1F\x8B"sv, "PK\x03\x04"sv, "\xFD\x37zXZ"sv, "\x28\xB5\x2F\xFD"sv, "BZh91AY"sv};
  return std::ranges::any_of(marks, [&](std::string_view mark) { return start.starts_with(mark); });
}

inline char32_t from_windows_1252(unsigned char byte) {
  constexpr std::array<char16_t, 32> from_0x80{0x20AC, 0xFFFD, 0x201A, 0x0192, 0x201E, 0x2026, 0x2020, 0x2021,
                                               0x02C6, 0x2030, 0x0160, 0x2039, 0x0152, 0xFFFD, 0x017D, 0xFFFD,
                                               0xFFFD, 0x2018, 0x2019, 0x201C, 0x201D, 0x2022, 0x2013, 0x2014,
                                               0x02DC, 0x2122, 0x0161, 0x203A, 0x0153, 0xFFFD, 0x017E, 0x0178};
  return byte < 0xA0 ? from_0x80[byte - 0x80] : byte;
}

inline bool is_character(char32_t code) { return code < 0xD800 || (code > 0xDFFF && code <= 0x10FFFF); }

/// A character and the bytes that it took; no bytes if they are not valid.
struct Decoded {
  char32_t code = 0;
  std::size_t bytes = 0;
};

inline Decoded from_utf8(std::string_view bytes) {
  const auto lead = static_cast<unsigned char>(bytes[0]);
  if (lead < 0x80) return {lead, 1};
  const std::size_t length = lead >= 0xF0 ? 4 : lead >= 0xE0 ? 3 : 2;
  if (lead < 0xC0 || lead > 0xF4 || bytes.size() < length) return {};
  char32_t code = lead & (0x7F >> length);
  for (std::size_t at = 1; at < length; ++at) {
    if ((bytes[at] & 0xC0) != 0x80) return {};
    code = code << 6 | (bytes[at] & 0x3F);
  }
  constexpr std::array<char32_t, 5> least{0, 0, 0x80, 0x800, 0x10000};
  return code >= least[length] && is_character(code) ? Decoded{code, length} : Decoded{};
}

inline Decoded from_wide(std::string_view bytes, Encoding encoding) {
  const std::size_t width = encoding.unit_bytes;
  const auto unit = [&](std::size_t from) {
    char32_t value = 0;
    for (std::size_t at = 0; at < width; ++at) {
      value = value << 8 | static_cast<unsigned char>(bytes[from + (encoding.big_endian ? at : width - 1 - at)]);
    }
    return value;
  };
  if (bytes.size() < width) return {};
  const char32_t first = unit(0);
  if (is_character(first)) return {first, width};
  if (width == 4 || first > 0xDBFF || bytes.size() < 4 || unit(2) >> 10 != 0xDC00 >> 10) return {};
  return {0x10000 + ((first & 0x3FF) << 10 | (unit(2) & 0x3FF)), 4};
}

inline void append_utf8(std::string& text, char32_t code) {
  const int more = code < 0x80 ? 0 : code < 0x800 ? 1 : code < 0x10000 ? 2 : 3;
  constexpr std::array<char32_t, 4> lead{0, 0xC0, 0xE0, 0xF0};
  text += static_cast<char>(lead[more] | code >> 6 * more);
  for (int left = more - 1; left >= 0; --left) text += static_cast<char>(0x80 | (code >> 6 * left & 0x3F));
}

}  // namespace bnb::text::detail
