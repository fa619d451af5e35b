/* A finished copy is put on the disk beside the file first. If that copy can pass for the file in
 * all but its contents, it is renamed over it, which no reader or crash can see half done.
 * Otherwise the file is written in place, and the copy is what a crash would leave to mend it. */
#include "support/edit.h"

#include <errno.h>
#include <fcntl.h>
#include <linux/limits.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/xattr.h>
#include <unistd.h>

#include "support/file.h"
#include "support/path.h"

#define READ_ONLY "the file is read-only, and is left alone"
#define CHANGED "the file changed meanwhile, and is left alone; run again"

typedef struct {
    Arena *arena;
    const char *path, *copy_path;
    const Text *before, *after;
    int file, copy;
    bool may_remove_copy;
} Edit;

static const char *failure(const Edit *edit)
{
    return arena_format(edit->arena, "cannot write the file: %s", strerror(errno));
}

static bool write_part(int descriptor, const Text *text, size_t from, size_t to)
{
    while (from < to) {
        ssize_t written = pwrite(descriptor, text->bytes + from, to - from, (off_t)from);
        if (written < 0)
            return false;
        from += (size_t)written;
    }
    return true;
}

/* What lies beyond the old end goes first, so a full disk mostly shows before a byte is changed. */
static bool overwrite(int descriptor, const Text *text, size_t old_size)
{
    size_t shared = old_size < text->length ? old_size : text->length;
    return write_part(descriptor, text, shared, text->length) &&
           write_part(descriptor, text, 0, shared) &&
           ftruncate(descriptor, (off_t)text->length) == 0 && fsync(descriptor) == 0;
}

static bool are_equal(const Text *a, const Text *b)
{
    return a->length == b->length && memcmp(text_string(a), text_string(b), a->length) == 0;
}

/* An editor may have written the file, or put another in its place. */
static bool is_unchanged(const Edit *edit)
{
    struct stat opened, named;
    Text now = {.arena = edit->arena};
    return file_read(edit->path, &now) && are_equal(&now, edit->before) &&
           fstat(edit->file, &opened) == 0 && stat(edit->path, &named) == 0 &&
           opened.st_dev == named.st_dev && opened.st_ino == named.st_ino;
}

/* Access control lists and security labels are among them. */
static Text attributes_of(Arena *arena, int descriptor)
{
    Text all = {.arena = arena};
    char *names = NEW_ARRAY(arena, char, XATTR_LIST_MAX);
    char *value = NEW_ARRAY(arena, char, XATTR_SIZE_MAX);
    ssize_t length = flistxattr(descriptor, names, XATTR_LIST_MAX);
    for (ssize_t at = 0; at < length; at += (ssize_t)strlen(names + at) + 1) {
        ssize_t size = fgetxattr(descriptor, names + at, value, XATTR_SIZE_MAX);
        text_format(&all, "%s %zd ", names + at, size);
        text_append(&all, value, size > 0 ? (size_t)size : 0);
    }
    return all;
}

/* Says whether it succeeded. The mode comes second, since a change of owner clears some bits. */
static bool make_copy_alike(const Edit *edit, const struct stat *status)
{
    if (status->st_nlink != 1 || fchown(edit->copy, status->st_uid, status->st_gid) != 0 ||
        fchmod(edit->copy, status->st_mode & 07777) != 0)
        return false;
    Text wanted = attributes_of(edit->arena, edit->file);
    Text given = attributes_of(edit->arena, edit->copy);
    return are_equal(&wanted, &given);
}

static const char *write_in_place(Edit *edit)
{
    if (overwrite(edit->file, edit->after, edit->before->length))
        return NULL;
    const char *problem = failure(edit);
    if (overwrite(edit->file, edit->before, edit->before->length) || is_unchanged(edit))
        return problem;
    edit->may_remove_copy = false;
    return arena_format(edit->arena, "%s; it may be damaged, and its new contents are in %s",
                        problem, edit->copy_path);
}

static const char *replace_by_copy(Edit *edit, const struct stat *status)
{
    if (!overwrite(edit->copy, edit->after, 0))
        return failure(edit);
    bool is_alike = make_copy_alike(edit, status);
    if (!is_unchanged(edit))
        return CHANGED;
    /* A file that is mounted by itself, as in a container, cannot be renamed over. */
    if (!is_alike || rename(edit->copy_path, edit->path) != 0)
        return write_in_place(edit);
    edit->may_remove_copy = false;
    return NULL;
}

static const char *edit_open_file(Edit *edit)
{
    struct stat status;
    if (fstat(edit->file, &status) != 0)
        return failure(edit);
    if (!(status.st_mode & (S_IWUSR | S_IWGRP | S_IWOTH))) /* root could open it even so */
        return READ_ONLY;
    edit->copy = open(edit->copy_path, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0600);
    if (edit->copy < 0)
        return arena_format(edit->arena, "cannot write the file without a copy at %s: %s",
                            edit->copy_path, strerror(errno));
    edit->may_remove_copy = true;
    const char *problem = replace_by_copy(edit, &status);
    close(edit->copy);
    if (edit->may_remove_copy)
        unlink(edit->copy_path);
    return problem;
}

const char *file_edit(Arena *arena, const char *path, const Text *before, const Text *after)
{
    Edit edit = {
        .arena = arena,
        .path = path,
        .copy_path = path_join(arena, path_folder(arena, path),
                               arena_format(arena, ".heapcheck-%d.tmp", (int)getpid())),
        .before = before,
        .after = after,
        .file = open(path, O_WRONLY | O_NOFOLLOW | O_NONBLOCK | O_CLOEXEC),
    };
    if (edit.file < 0)
        return errno == EACCES || errno == EROFS ? READ_ONLY : failure(&edit);
    sigset_t all, earlier;
    sigfillset(&all);
    sigprocmask(SIG_BLOCK, &all, &earlier); /* Ctrl-C waits until the file is whole */
    const char *problem = edit_open_file(&edit);
    close(edit.file);
    sigprocmask(SIG_SETMASK, &earlier, NULL);
    return problem;
}
