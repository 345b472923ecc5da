// A communicator of the library's own, so that its messages never meet the host's. Waiting on it leaves
// the core to others.
#pragma once

#include <mpi.h>

#include <exception>
#include <span>
#include <type_traits>

#include "mpi/outcome.hpp"

namespace rareprob::mpi {

// MPI itself has failed, so the other ranks cannot be told.
struct MpiError : std::exception {
    explicit MpiError(int mpi_code) : code(mpi_code) {}
    int code;
};

inline void check_mpi(int code) {
    if (code != MPI_SUCCESS) throw MpiError(code);
}

class Channel {
public:
    static constexpr int no_part = MPI_UNDEFINED;

    // Collective: the ranks of `whole` that give the same part. It has the error handler of `whole`.
    Channel(MPI_Comm whole, int part);
    Channel(const Channel &) = delete;
    Channel &operator=(const Channel &) = delete;
    ~Channel();

    [[nodiscard]] MPI_Comm handle() const { return handle_; }
    [[nodiscard]] int rank() const { return rank_; }
    [[nodiscard]] int size() const { return size_; }

    // In place of the host's handler, which by default aborts.
    void return_errors() const;

    void send(std::span<const double> numbers, int to) const;
    // Gives the sender.
    int receive(std::span<double> room, int from) const;

    template <class T>
    requires std::is_trivially_copyable_v<T>
    void broadcast(std::span<T> items, int from) const {
        broadcast_bytes(std::as_writable_bytes(items), from);
    }

    // The lowest rank for which it holds, or size().
    [[nodiscard]] int first_rank_where(bool holds) const;
    // Gives every rank the failure of the lowest that has one, and tells whether there is none.
    bool agree(Outcome &outcome) const;

private:
    void broadcast_bytes(std::span<std::byte> bytes, int from) const;

    MPI_Comm handle_ = MPI_COMM_NULL;
    int rank_ = 0;
    int size_ = 0;
};

}  // namespace rareprob::mpi
