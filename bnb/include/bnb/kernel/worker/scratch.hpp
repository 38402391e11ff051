#pragma once

#include <bnb/kernel/problem.hpp>

#include <new>
#include <thread>

namespace bnb::detail {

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
  virtual std::size_t bytes() = 0;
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

  std::size_t bytes() override {
    if constexpr (SizesScratch<P>) return made_ ? scratch_.bytes() : 0;
    return 0;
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
