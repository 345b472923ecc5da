#include "mpi/channel.hpp"

#include <algorithm>
#include <chrono>
#include <thread>

namespace rareprob::mpi {
namespace {

// MPI's own waits spin. This one naps for a small part of the time that it has waited so far.
MPI_Status wait_for(MPI_Request &request) {
    using namespace std::chrono_literals;
    const auto start = std::chrono::steady_clock::now();
    for (;;) {
        int is_done = 0;
        MPI_Status status;
        check_mpi(MPI_Test(&request, &is_done, &status));
        if (is_done != 0) return status;
        const std::chrono::nanoseconds waited = std::chrono::steady_clock::now() - start;
        if (waited > 200us) std::this_thread::sleep_for(std::min<std::chrono::nanoseconds>(waited / 32, 2ms));
    }
}

}  // namespace

Channel::Channel(MPI_Comm whole, int part) {
    check_mpi(MPI_Comm_split(whole, part, 0, &handle_));
    if (handle_ == MPI_COMM_NULL) return;
    MPI_Comm_rank(handle_, &rank_);
    MPI_Comm_size(handle_, &size_);
}

Channel::~Channel() {
    if (handle_ != MPI_COMM_NULL) MPI_Comm_free(&handle_);
}

void Channel::return_errors() const {
    if (handle_ != MPI_COMM_NULL) check_mpi(MPI_Comm_set_errhandler(handle_, MPI_ERRORS_RETURN));
}

void Channel::send(std::span<const double> numbers, int to) const {
    MPI_Request request = MPI_REQUEST_NULL;
    check_mpi(
        MPI_Isend(numbers.data(), static_cast<int>(numbers.size()), MPI_DOUBLE, to, 0, handle_, &request));
    wait_for(request);
}

int Channel::receive(std::span<double> room, int from) const {
    MPI_Request request = MPI_REQUEST_NULL;
    check_mpi(MPI_Irecv(room.data(), static_cast<int>(room.size()), MPI_DOUBLE, from, 0, handle_, &request));
    return wait_for(request).MPI_SOURCE;
}

void Channel::broadcast_bytes(std::span<std::byte> bytes, int from) const {
    if (size_ == 1) return;
    MPI_Request request = MPI_REQUEST_NULL;
    check_mpi(MPI_Ibcast(bytes.data(), static_cast<int>(bytes.size()), MPI_BYTE, from, handle_, &request));
    wait_for(request);
}

int Channel::first_rank_where(bool holds) const {
    int first = holds ? rank_ : size_;
    if (size_ == 1) return first;
    MPI_Request request = MPI_REQUEST_NULL;
    check_mpi(MPI_Iallreduce(MPI_IN_PLACE, &first, 1, MPI_INT, MPI_MIN, handle_, &request));
    wait_for(request);
    return first;
}

bool Channel::agree(Outcome &outcome) const {
    const int failed = first_rank_where(!outcome.is_ok());
    if (failed < size_) broadcast(std::span(&outcome, 1), failed);
    return failed == size_;
}

}  // namespace rareprob::mpi
