#include "core/file.hpp"

#include <fcntl.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <filesystem>
#include <system_error>

#include "core/error.hpp"

namespace rareprob {
namespace {

enum class Action { read, write };

[[noreturn]] void fail_file(Action action, const std::string &path, std::string_view cause) {
    fail(RAREPROB_ERROR_FILE, action == Action::read ? "cannot read" : "cannot write", " the file ",
         quote(path), ": ", cause,
         action == Action::read ? "; check the path" : "; give a path in a writable folder that has room");
}

void check(bool succeeded, Action action, const std::string &path) {
    if (!succeeded) fail_file(action, path, std::generic_category().message(errno));
}

class Descriptor {
public:
    explicit Descriptor(int number) : number_(number) {}
    Descriptor(const Descriptor &) = delete;
    Descriptor &operator=(const Descriptor &) = delete;
    ~Descriptor() {
        if (number_ >= 0) close(number_);
    }
    [[nodiscard]] int number() const { return number_; }

private:
    int number_;
};

struct stat status_of(const Descriptor &file, Action action, const std::string &path) {
    struct stat status {};
    check(file.number() >= 0 && fstat(file.number(), &status) == 0, action, path);
    if (!S_ISREG(status.st_mode)) fail_file(action, path, "it is not a regular file");
    return status;
}

void write_all(const Descriptor &file, std::span<const std::uint8_t> content, const std::string &path) {
    // Writing past the process's limit on file sizes would end it by a signal.
    const auto size = static_cast<rlim_t>(status_of(file, Action::write, path).st_size) + content.size();
    if (rlimit limit{}; getrlimit(RLIMIT_FSIZE, &limit) == 0 && size > limit.rlim_cur) {
        fail_file(Action::write, path, "it would pass this process's limit on the size of files");
    }
    while (!content.empty()) {
        const ssize_t written = write(file.number(), content.data(), content.size());
        check(written >= 0 || errno == EINTR, Action::write, path);
        if (written > 0) content = content.subspan(static_cast<std::size_t>(written));
    }
}

// Opens a new file whose name no other process or thread holds.
int create_beside(const std::string &target, std::string &name) {
    for (int attempt = 0;; ++attempt) {
        name = concat(target, ".part", getpid(), "-", attempt);
        const int number = open(name.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
        if (number >= 0 || errno != EEXIST) return number;
    }
}

}  // namespace

Bytes read_file(const std::string &path) {
    const Descriptor file(open(path.c_str(), O_RDONLY | O_CLOEXEC | O_NONBLOCK));
    // To its end rather than to this size: another process may be appending.
    constexpr std::size_t spare = 4096;
    Bytes content(static_cast<std::size_t>(status_of(file, Action::read, path).st_size) + spare);
    std::size_t size = 0;
    for (ssize_t count = -1; count != 0;) {
        if (size == content.size()) content.resize(size + size / 8);
        count = read(file.number(), content.data() + size, content.size() - size);
        check(count >= 0 || errno == EINTR, Action::read, path);
        if (count > 0) size += static_cast<std::size_t>(count);
    }
    content.resize(size);
    return content;
}

void replace_file(const std::string &path, std::span<const std::uint8_t> content) {
    // A rename would replace a link instead of its target, or a device, or a write-protected file.
    struct stat old {};
    const bool exists = stat(path.c_str(), &old) == 0;
    if (exists && !S_ISREG(old.st_mode)) fail_file(Action::write, path, "it is not a regular file");
    check(!exists || access(path.c_str(), W_OK) == 0, Action::write, path);
    std::error_code error;
    const std::string target = exists ? std::filesystem::canonical(path, error).string() : path;
    if (error) fail_file(Action::write, path, error.message());

    std::string temporary;
    const Descriptor file(create_beside(target, temporary));
    check(file.number() >= 0, Action::write, path);
    try {
        if (exists) fchmod(file.number(), old.st_mode & 0777U);  // some file systems have no modes
        write_all(file, content, path);
        check(fsync(file.number()) == 0 || errno == EINVAL, Action::write, path);
        check(rename(temporary.c_str(), target.c_str()) == 0, Action::write, path);
    } catch (...) {
        unlink(temporary.c_str());
        throw;
    }
}

void append_to_file(const std::string &path, std::span<const std::uint8_t> content) {
    write_all(Descriptor(open(path.c_str(), O_WRONLY | O_APPEND | O_CLOEXEC | O_NONBLOCK)), content, path);
}

void flush_and_mark_file(const std::string &path, std::size_t offset, std::span<const std::uint8_t> content) {
    const Descriptor file(open(path.c_str(), O_WRONLY | O_CLOEXEC | O_NONBLOCK));
    check(file.number() >= 0 && (fdatasync(file.number()) == 0 || errno == EINVAL), Action::write, path);
    check(pwrite(file.number(), content.data(), content.size(), static_cast<off_t>(offset)) ==
              std::ssize(content),
          Action::write, path);
}

std::string absolute_path(const std::string &path) {
    std::error_code error;
    const std::filesystem::path absolute = std::filesystem::absolute(path, error);
    return error || path.empty() ? path : absolute.string();
}

std::optional<std::size_t> file_size(const std::string &path) {
    struct stat status {};
    if (stat(path.c_str(), &status) != 0 || !S_ISREG(status.st_mode)) return std::nullopt;
    return static_cast<std::size_t>(status.st_size);
}

}  // namespace rareprob
