#pragma once

// The build puts this before each test of a search. The loop and the checker are then compiled once for all of them.
#include <bnb/search/detail/any_search.hpp>

extern template class bnb::detail::AnySearch<int>;
extern template class bnb::detail::AnySearch<std::int64_t>;
extern template class bnb::detail::AnySearch<double>;
