/* A file is replaced by writing a neighbour and renaming that. */
#include "support/file.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

bool is_file(const char *path)
{
    struct stat status;
    return stat(path, &status) == 0 && S_ISREG(status.st_mode);
}

bool is_folder(const char *path)
{
    struct stat status;
    return stat(path, &status) == 0 && S_ISDIR(status.st_mode);
}

/* Keeps the errno of the first failure. */
static bool close_after(int descriptor, bool succeeded)
{
    int error = errno;
    bool closed = close(descriptor) == 0;
    if (!succeeded)
        errno = error;
    return succeeded && closed;
}

static bool read_to_end(int descriptor, Text *contents)
{
    struct stat status;
    if (fstat(descriptor, &status) != 0)
        return false;
    if (!S_ISREG(status.st_mode)) {
        errno = S_ISDIR(status.st_mode) ? EISDIR : EINVAL;
        return false;
    }
    char buffer[1 << 16];
    ssize_t size;
    while ((size = read(descriptor, buffer, sizeof buffer)) > 0)
        text_append(contents, buffer, (size_t)size);
    return size == 0;
}

bool file_read(const char *path, Text *contents)
{
    int descriptor = open(path, O_RDONLY | O_NONBLOCK | O_CLOEXEC);
    return descriptor >= 0 && close_after(descriptor, read_to_end(descriptor, contents));
}

static bool write_all(int descriptor, const char *bytes, size_t size)
{
    while (size > 0) {
        ssize_t written = write(descriptor, bytes, size);
        if (written < 0)
            return false;
        bytes += written;
        size -= (size_t)written;
    }
    return true;
}

static bool write_in_place(const char *path, const void *bytes, size_t size)
{
    int descriptor = open(path, O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, 0666);
    return descriptor >= 0 && close_after(descriptor, write_all(descriptor, bytes, size));
}

bool file_write(const char *path, const void *bytes, size_t size)
{
    struct stat status;
    char target[PATH_MAX], neighbour[PATH_MAX + 32];
    bool exists = stat(path, &status) == 0;
    if (exists && (!S_ISREG(status.st_mode) || strncmp(path, "/dev/", 5) == 0))
        return write_in_place(path, bytes, size);
    if (exists && realpath(path, target))
        path = target;

    const char *slash = strrchr(path, '/');
    snprintf(neighbour, sizeof neighbour, "%.*s.heapcheck-%d.tmp",
             slash ? (int)(slash - path) + 1 : 0, path, (int)getpid());
    int descriptor = open(neighbour, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
    if (descriptor < 0)
        return exists && errno == EACCES && write_in_place(path, bytes, size);
    if (exists) { /* not every user may give a file away, and not every file system has modes */
        if (fchown(descriptor, status.st_uid, status.st_gid) != 0)
            status.st_mode &= ~(mode_t)(S_ISUID | S_ISGID);
        fchmod(descriptor, status.st_mode & 07777);
    }
    if (close_after(descriptor, write_all(descriptor, bytes, size)) && rename(neighbour, path) == 0)
        return true;
    int error = errno;
    unlink(neighbour);
    errno = error;
    return false;
}

bool folder_make(const char *path)
{
    char above[PATH_MAX];
    for (const char *slash = strchr(path, '/'); slash; slash = strchr(slash + 1, '/')) {
        snprintf(above, sizeof above, "%.*s", (int)(slash - path), path);
        mkdir(above, 0777); /* a failure that matters shows below */
    }
    return mkdir(path, 0777) == 0 || (errno == EEXIST && is_folder(path));
}
