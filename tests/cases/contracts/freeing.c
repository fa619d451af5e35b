/* What is handed to a callee that frees it. */
#include <stdlib.h>
#include <string.h>

struct link {
    struct link *next;
};

struct item {
    int key;
    struct link link;
    char name[8];
    char *text;
};

// expect: proved
/*@ requires \valid(s);
    assigns  *s;
    ensures  \freed(s);
*/
void drop_string(char *s)
{
    free(s);
}

// expect: proved
/*@ requires \valid(p); */
void drop(void *p)
{
    free(p);
}

// expect: not-proved
/*@ requires \valid(s); */
void drop_tail(char *s)
{
    drop_string(s + 1);
}

// expect: not-proved
/*@ requires \valid(it); */
void drop_name(struct item *it)
{
    drop_string(it->name);
}

// expect: not-proved
/*@ requires \valid(it); */
void drop_link(struct item *it)
{
    drop(&it->link);
}

// expect: proved
/*@ requires \valid(it); */
void drop_item(struct item *it)
{
    drop(it);
}

// expect: proved
/*@ requires \valid(it) && \valid(it->text) && outside(it->text, {it}); */
void drop_text(struct item *it)
{
    free(it->text);
}

// expect: proved
/*@ requires \valid(it) && \valid(it->text) && outside(it->text, {it});
    ensures  \valid(it);
*/
void drop_text_by_call(struct item *it)
{
    drop_string(it->text);
}

// expect: not-proved
/*@ requires \valid(it); */
void drop_inline_text(struct item *it)
{
    it->text = it->name;
    drop_text(it);
}

// expect: not-proved
/*@ requires \valid(it) && \valid(s); */
void drop_stored_tail(struct item *it, char *s)
{
    it->text = s + 1;
    drop_text(it);
}

// expect: not-proved
/*@ requires \valid(s); */
int read_after_drop(char *s, int i)
{
    char *cursor = s + i;

    drop_string(s);
    return *cursor;
}

/* The two may be parts of one string. */
// expect: not-proved
/*@ requires \valid(s) && \valid(cursor) && s != cursor; */
int read_cursor_after_drop(char *s, char *cursor)
{
    drop_string(s);
    return *cursor;
}

// expect: proved
/*@ ensures \result == NULL || \fresh(\result); */
char *padded(void)
{
    char *block = malloc(32);

    return block ? block + 8 : NULL;
}

// expect: not-proved
/*@ assigns \nothing; */
void free_padded(void)
{
    free(padded());
}

// expect: proved
/*@ requires \valid(it) && \valid(s);
    assigns  it->text;
    ensures  \valid(it->text);
*/
void point_past_sign(struct item *it, char *s)
{
    it->text = s + 1;
}

// expect: not-proved
/*@ requires \valid(it) && \valid(s); */
void free_past_sign(struct item *it, char *s)
{
    point_past_sign(it, s);
    free(it->text);
}

/*@ requires \valid(l);
    ensures  \freed(l);
*/
void link_destroy(struct link *l);

// expect: not-proved
/*@ requires \valid(l); */
void destroy_either(struct link *l, int on_stack)
{
    struct link local = {NULL};

    link_destroy(on_stack ? &local : l);
}

// expect: proved
/*@ requires \valid(l); */
void destroy_given(struct link *l)
{
    link_destroy(l);
}

// expect: proved
/*@ requires \valid(it) && (it->text == NULL || \valid(it->text)) && \valid(text);
    requires outside(it->text, {it});
    ensures  \valid(it) && (it->text == NULL || \fresh(it->text));
*/
void set_text(struct item *it, const char *text)
{
    char *copy = strdup(text);

    free(it->text);
    it->text = copy;
}

// expect: proved
/*@ requires \valid(it) && it->text == NULL; */
void set_default_text(struct item *it)
{
    set_text(it, "none");
}

// expect: proved
/*@ requires list(l, next); */
void drop_third(struct link *l)
{
    if (l && l->next && l->next->next)
        free(l->next->next);
}

/* No pointer here leads to an item, yet each link is part of one. */
// expect: not-proved
/*@ requires list(l, next);
    requires \forall n \in nodes(l, next); \valid(container_of(n, struct item, link));
*/
void drop_third_item(struct link *l)
{
    drop_third(l);
}

struct reader {
    char *buffer, *cursor;
};

// expect: not-proved
/*@ requires \valid(r) && \valid(r->buffer) && \valid(r->cursor) && r->cursor != r->buffer; */
int peek_after_close(struct reader *r)
{
    free(r->buffer);
    return *r->cursor;
}

// expect: proved
/*@ requires \valid(a) && \valid(b) && \valid(a->buffer) && \valid(b->buffer);
    requires a->buffer != b->buffer;
*/
void close_both(struct reader *a, struct reader *b)
{
    free(a->buffer);
    free(b->buffer);
}

struct box {
    void *content;
};

// expect: proved
/*@ requires \valid(b);
    assigns  b->content;
    ensures  b->content == content;
*/
void box_fill(struct box *b, void *content)
{
    b->content = content;
}

// expect: proved
/*@ requires \valid(b) && \valid(b->content); */
void box_empty(struct box *b)
{
    free(b->content);
}

// expect: not-proved
/*@ requires \valid(b) && \valid(it); */
void drop_boxed_link(struct box *b, struct item *it)
{
    box_fill(b, &it->link);
    box_empty(b);
}

// expect: not-proved
/*@ requires \valid(b) && \valid(it) && b->content == &it->link; */
void drop_link_in_box(struct box *b, struct item *it)
{
    box_empty(b);
}

// expect: proved
/*@ requires \valid(b) && \valid(it); */
void drop_boxed_item(struct box *b, struct item *it)
{
    box_fill(b, it);
    box_empty(b);
}
