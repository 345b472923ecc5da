# Finds the C library, and checks that it suits this package.

# Within a major version the library only gains functions, so any later one will do.
const OLDEST_LIBRARY = v"0.1.0"
const LIBRARY_FILE = Sys.isapple() ? "librareprob.$(OLDEST_LIBRARY.major).dylib" :
                     "librareprob.so.$(OLDEST_LIBRARY.major)"
const LIBRARY = Ref(C_NULL)

entry_point(name::Symbol) = Libdl.dlsym(LIBRARY[], name)

# Julia binds a library deeply, to its own libm, which keeps its results those of C. But a Julia that
# is linked to the system's libunwind gives libstdc++ that unwinder. Bound deeply, the library would use
# libgcc's, and its first C++ exception, which is any refused call, would abort the process.
function has_other_unwinder()
    Sys.islinux() || return false
    libgcc = Libdl.dlopen("libgcc_s.so.1"; throw_error=false)
    libgcc === nothing && return false
    process = ccall(:dlopen, Ptr{Cvoid}, (Ptr{Cchar}, Cint), C_NULL, 1)  # RTLD_LAZY
    in_use = Libdl.dlsym(process, :_Unwind_Resume; throw_error=false)
    return in_use !== nothing && in_use != Libdl.dlsym(libgcc, :_Unwind_Resume)
end

open_flags() = has_other_unwinder() ? Libdl.RTLD_LAZY : Libdl.RTLD_LAZY | Libdl.RTLD_DEEPBIND

function pkg_config_folder()
    Sys.which("pkg-config") === nothing && return nothing
    command = pipeline(ignorestatus(`pkg-config --variable=libdir rareprob`), stderr=devnull)
    folder = readchomp(command)
    return isempty(folder) ? nothing : folder
end

function library_path()
    chosen = get(ENV, "RAREPROB_LIBRARY", "")
    isempty(chosen) || return isdir(chosen) ? joinpath(chosen, LIBRARY_FILE) : chosen
    Libdl.dlopen(LIBRARY_FILE, open_flags(); throw_error=false) === nothing || return LIBRARY_FILE
    folder = pkg_config_folder()
    return folder === nothing ? LIBRARY_FILE : joinpath(folder, LIBRARY_FILE)
end

function refuse_library(reason)
    error("RareProb needs the C library rareprob, version $OLDEST_LIBRARY or a later ",
          "$(OLDEST_LIBRARY.major).x, but $reason\n",
          "Install it with `cmake --install build`. If it is not in a system folder, set the environment ",
          "variable RAREPROB_LIBRARY to the path of $LIBRARY_FILE, and start Julia again.")
end

version_from(entry::Ptr{Cvoid}) = VersionNumber(unsafe_string(ccall(entry, Cstring, ())))

function open_library(path=library_path())
    library = try
        Libdl.dlopen(path, open_flags())
    catch exception
        exception isa ErrorException ? exception : rethrow()
    end
    library isa ErrorException && refuse_library("it cannot be opened: $(library.msg)")
    entry = Libdl.dlsym(library, :rareprob_version; throw_error=false)
    entry === nothing && refuse_library("$(Libdl.dlpath(library)) is another library.")
    version = version_from(entry)
    if version.major != OLDEST_LIBRARY.major || version < OLDEST_LIBRARY
        refuse_library("$(Libdl.dlpath(library)) is version $version.")
    end
    return library
end

"""
    RareProb.library_version() -> VersionNumber

The version of the C library in use.
"""
library_version() = version_from(entry_point(:rareprob_version))
