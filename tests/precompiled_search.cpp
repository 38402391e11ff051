#include "precompiled_search.hpp"

template class bnb::detail::AnySearch<int>;
template class bnb::detail::AnySearch<std::int64_t>;
template class bnb::detail::AnySearch<double>;
