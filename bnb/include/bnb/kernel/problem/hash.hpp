#pragma once

#include <cstdint>
#include <functional>
#include <iterator>
#include <string_view>
#include <tuple>
#include <type_traits>

namespace bnb::detail {

/// The finalizer of SplitMix64 (Steele, Lea and Flood, 2014). std::hash of an integer is often the integer itself.
constexpr std::uint64_t mixed(std::uint64_t bits) {
  bits = (bits ^ bits >> 30) * 0xbf58476d1ce4e5b9;
  bits = (bits ^ bits >> 27) * 0x94d049bb133111eb;
  return bits ^ bits >> 31;
}

template <class T>
concept HasStdHash = requires(const T& value) { std::hash<T>{}(value); };

/// An unordered container is none, as equal ones may differ in their order.
template <class T>
concept Sequence =
    requires(const T& items) { std::begin(items) != std::end(items); } && !requires { typename T::hasher; };

template <class T>
concept TupleLike = requires { std::tuple_size<T>::value; };

template <class T>
constexpr bool is_hashable() {
  if constexpr (HasStdHash<T>) {
    return true;
  } else if constexpr (Sequence<T>) {
    return is_hashable<std::remove_cvref_t<decltype(*std::begin(std::declval<const T&>()))>>();
  } else if constexpr (TupleLike<T>) {
    return []<std::size_t... index>(std::index_sequence<index...>) {
      return (is_hashable<std::remove_cvref_t<std::tuple_element_t<index, T>>>() && ...);
    }(std::make_index_sequence<std::tuple_size_v<T>>());
  } else {
    return std::has_unique_object_representations_v<T> && std::is_aggregate_v<T>;
  }
}

/// Hashes what has std::hash, sequences and tuples of such things, and plain structs without padding.
template <class T>
std::uint64_t hash_of(const T& value) {
  std::uint64_t hash = 0;
  const auto add = [&](std::uint64_t part) { hash = mixed(hash + part + 0x9e3779b97f4a7c15); };
  if constexpr (HasStdHash<T>) {
    add(std::hash<T>{}(value));
  } else if constexpr (Sequence<T>) {
    for (const auto& item : value) add(hash_of(item));
  } else if constexpr (TupleLike<T>) {
    std::apply([&](const auto&... parts) { (add(hash_of(parts)), ...); }, value);
  } else {
    add(std::hash<std::string_view>{}({reinterpret_cast<const char*>(&value), sizeof value}));
  }
  return hash;
}

/// What a container keeps outside itself, as far as that can be seen.
template <class T>
std::size_t heap_bytes([[maybe_unused]] const T& value) {
  if constexpr (requires { value.capacity() * sizeof *value.data(); }) {
    return value.size() * sizeof *value.data();
  } else if constexpr (TupleLike<T> && !Sequence<T> && !HasStdHash<T>) {
    return std::apply([](const auto&... parts) { return (std::size_t{0} + ... + heap_bytes(parts)); }, value);
  } else {
    return 0;
  }
}

}  // namespace bnb::detail
