// Lets one thread at a time into the library. Everything here is called with the GIL held.
#pragma once

#include <functional>
#include <memory>

namespace epifront::python {

/// A thread's turn in the library, for as long as this lives.
class Turn {
public:
  /// Waits without the GIL, and heeds Ctrl-C meanwhile. Throws RunError if this thread has its turn already,
  /// as it has in a callback.
  Turn();
  Turn(const Turn&) = delete;
  Turn& operator=(const Turn&) = delete;
  ~Turn();
};

/// Calls `destroy` at once if the library is free, and otherwise as soon as it is.
void destroy_in_turn(std::function<void()> destroy);

/// Python's collector may drop an object on any thread, and even inside a callback.
struct DeleteInTurn {
  template <class Object>
  void operator()(Object* object) const {
    destroy_in_turn([object] { delete object; });
  }
};

/// Owns an object whose destructor calls the library.
template <class Object>
using Owned = std::unique_ptr<Object, DeleteInTurn>;

bool has_mpi_ended();

/// Whether the interpreter is exiting, so that the work of a daemon thread must stop.
bool is_leaving();
/// Waits for such work to stop, and ends what the library started.
void leave();

} // namespace epifront::python
