#pragma once

#include <bnb/kernel/problem.hpp>

#include <chrono>
#include <new>
#include <thread>

namespace bnb::detail {

/// Some memory, and how long it takes to free.
struct Held {
  std::size_t bytes = 0;
  /// Small blocks that are freed one by one take up to about 2 ns a byte.
  std::chrono::nanoseconds time_to_end{2 * bytes};

  friend Held operator+(const Held& a, const Held& b) { return {a.bytes + b.bytes, a.time_to_end + b.time_to_end}; }
};

/// A worker's Scratch, which is made on first use, and destroyed on the thread that made it or not at all.
class AnyScratch {
 public:
  AnyScratch() = default;
  AnyScratch(const AnyScratch&) = delete;
  AnyScratch& operator=(const AnyScratch&) = delete;

  bool made() const { return made_; }
  virtual void make() = 0;
  virtual void reset() noexcept = 0;
  // These do nothing unless it is made, and has the member of that name.
  virtual Held held() = 0;
  virtual void shrink() = 0;
  virtual void share_with(AnyScratch& other) = 0;

 protected:
  ~AnyScratch() = default;
  bool made_ = false;
};

template <class P>
class ScratchPlace final : public AnyScratch {
  using Scratch = typename ScratchOf<P>::Type;

 public:
  explicit ScratchPlace(const P& problem) : problem_(problem) {}
  ~ScratchPlace() { reset(); }

  Scratch& get() {
    if (!made_) [[unlikely]]
      make();
    return scratch_;
  }

  [[gnu::noinline]] void make() override {
    if constexpr (std::is_constructible_v<Scratch, const P&>) {
      ::new (&scratch_) Scratch(problem_);
    } else {
      ::new (&scratch_) Scratch();
    }
    home_ = std::this_thread::get_id();
    made_ = true;
  }

  void reset() noexcept override {
    if (!made_ || home_ != std::this_thread::get_id()) return;
    made_ = false;
    scratch_.~Scratch();
  }

  Held held() override {
    if (!made_) return {};
    if constexpr (SizesScratch<P> && TimesScratch<P>) {
      return {scratch_.bytes(), std::chrono::duration_cast<std::chrono::nanoseconds>(scratch_.time_to_end())};
    } else if constexpr (SizesScratch<P>) {
      return {static_cast<std::size_t>(scratch_.bytes())};
    }
    return {};
  }
  void shrink() override {
    if constexpr (ShrinksScratch<P>) made_ ? void(scratch_.shrink()) : void();
  }
  void share_with([[maybe_unused]] AnyScratch& other) override {
    if constexpr (SharesScratch<P>) get().share_with(static_cast<ScratchPlace&>(other).get());
  }

 private:
  const P& problem_;
  union {
    Scratch scratch_;
  };
  std::thread::id home_;
};

}  // namespace bnb::detail
