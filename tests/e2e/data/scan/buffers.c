/* A chain of chunks with a list of spares, a reader, and steps that must come in order. */
#include <stdlib.h>
#include <string.h>

struct chunk {
    struct chunk *next;
    size_t used;
    char bytes[4];
};

struct buffer {
    struct chunk *head, *tail, *spares;
    size_t chunks, spare_count;
    char *label;
};

struct reader {
    const struct chunk *chunk;
};

void buffer_init(struct buffer *buffer)
{
    memset(buffer, 0, sizeof *buffer);
}

/* At most once. */
int buffer_name(struct buffer *buffer, const char *label)
{
    return (buffer->label = strdup(label)) ? 0 : -1;
}

int buffer_put(struct buffer *buffer, const char *bytes, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        struct chunk *chunk = buffer->tail;
        if (!buffer->head || chunk->used == sizeof chunk->bytes) {
            if ((chunk = buffer->spares)) {
                buffer->spares = chunk->next;
                buffer->spare_count--;
            } else if (!(chunk = malloc(sizeof *chunk))) {
                return -1;
            }
            chunk->next = NULL;
            chunk->used = 0;
            *(buffer->head ? &buffer->tail->next : &buffer->head) = chunk;
            buffer->tail = chunk;
            buffer->chunks++;
        }
        chunk->bytes[chunk->used++] = bytes[i];
    }
    return 0;
}

/* The tail means nothing once there is no head. */
// expect: violated leak
void buffer_skip_chunk(struct buffer *buffer)
{
    struct chunk *chunk = buffer->head;
    if (!chunk)
        return;
    buffer->head = chunk->next;
    buffer->chunks--;
    if (buffer->spare_count < 1) {
        chunk->next = buffer->spares;
        buffer->spares = chunk;
        buffer->spare_count++;
        return;
    }
#ifdef MENDED
    free(chunk);
#endif
}

void reader_start(struct reader *reader, const struct buffer *buffer)
{
    reader->chunk = buffer->head;
}

/* The buffer must not have changed since the start. */
size_t reader_next(struct reader *reader)
{
    const struct chunk *chunk = reader->chunk;
    reader->chunk = chunk ? chunk->next : NULL;
    return chunk ? chunk->used : 0;
}

static void free_chunks(struct chunk *chunk)
{
    for (struct chunk *next; chunk; chunk = next) {
        next = chunk->next;
        free(chunk);
    }
}

void buffer_release(struct buffer *buffer)
{
    free_chunks(buffer->head);
    free_chunks(buffer->spares);
    free(buffer->label);
}
