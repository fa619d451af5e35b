/* Lists whose nodes own a string, or a list of their own. */
#include <stdlib.h>
#include <string.h>

#define RARELY(k) ((k) * (k) == 4242777u * 4242777u)

struct var {
    char *text;
    struct var *link;
};

struct env {
    struct var *vars;
};

/*@ define vars(e) = nodes(e->vars, link);
    define env_ok(e) = \valid(e) && list(e->vars, link) && owns(vars(e), vars(e)->text);
*/

// expect: proved
/*@ requires env_ok(e);
    assigns  e->vars, vars(e), *vars(e)->text;
    ensures  e->vars == NULL && \freed(\old(vars(e)->text));
*/
void env_clear(struct env *e)
{
    while (e->vars) {
        struct var *v = e->vars;
        e->vars = v->link;
        free(v->text);
        free(v);
    }
}

// expect: violated assigns
/*@ requires env_ok(e);
    assigns  e->vars, vars(e);
*/
void env_clear_beyond_its_frame(struct env *e)
{
    while (e->vars) {
        struct var *v = e->vars;
        e->vars = v->link;
        free(v->text);
        free(v);
    }
}

// expect: proved
/*@ requires env_ok(e) && \valid(name);
    ensures  env_ok(e) && vars(e) <= \old(vars(e));
*/
void env_unset(struct env *e, const char *name)
{
    size_t first = (size_t)name[0];
    for (struct var **at = &e->vars; *at; at = &(*at)->link) {
        struct var *v = *at;
        if (v->text && (size_t)v->text[0] == first) {
            *at = v->link;
            free(v->text);
            free(v);
            return;
        }
    }
}

// expect: not-proved
/*@ requires env_ok(e);
    ensures  env_ok(e);
*/
void env_drop_all(struct env *e, unsigned k)
{
    while (e->vars) {
        struct var *v = e->vars;
        e->vars = v->link;
        if (!RARELY(k))
            free(v->text);
        free(v);
    }
}

// expect: proved
/*@ requires env_ok(e);
    ensures  env_ok(e) && \unchanged(vars(e)) && \unchanged(vars(e)->text);
*/
void env_reverse(struct env *e)
{
    struct var *done = NULL;
    while (e->vars) {
        struct var *v = e->vars;
        e->vars = v->link;
        v->link = done;
        done = v;
    }
    e->vars = done;
}

// expect: proved
/*@ requires env_ok(e);
    ensures  env_ok(e) && vars(e)->text == \empty;
*/
void env_blank(struct env *e)
{
    for (struct var *v = e->vars; v; v = v->link) {
        free(v->text);
        v->text = NULL;
    }
}

// expect: violated ensures
/*@ requires env_ok(e) && e->vars;
    ensures  env_ok(e);
*/
void env_duplicate_first(struct env *e)
{
    struct var *v = malloc(sizeof *v);
    if (v) {
        *v = (struct var){e->vars->text, e->vars};
        e->vars = v;
    }
}

struct scope {
    struct scope *outer;
    struct var *vars;
};

/*@ define scopes(s) = nodes(s, outer);
    define all_vars(s) = \union(t \in scopes(s); nodes(t->vars, link));
    define scopes_ok(s) = list(s, outer) && lists(scopes(s)->vars, link) && owns(scopes(s), all_vars(s));
*/

// expect: proved
/*@ requires scopes_ok(s) && s;
    ensures  scopes_ok(s) && \old(all_vars(s)) <= all_vars(s);
*/
void scope_declare(struct scope *s)
{
    struct var *v = calloc(1, sizeof *v);
    if (v) {
        v->link = s->vars;
        s->vars = v;
    }
}

// expect: proved
/*@ requires scopes_ok(s) && s && s->outer && s->vars;
    ensures  scopes_ok(s) && \unchanged(all_vars(s));
*/
void scope_hoist(struct scope *s)
{
    struct var *v = s->vars;
    s->vars = v->link;
    v->link = s->outer->vars;
    s->outer->vars = v;
}

// expect: violated ensures
/*@ requires scopes_ok(s) && s && s->outer && !s->vars;
    ensures  scopes_ok(s);
*/
void scope_inherit(struct scope *s)
{
    s->vars = s->outer->vars;
}

// expect: proved
/*@ requires scopes_ok(s) && s;
    ensures  scopes_ok(\result) && \freed(s);
*/
struct scope *scope_leave(struct scope *s)
{
    struct scope *outer = s->outer;
    for (struct var *v = s->vars, *next; v; v = next) {
        next = v->link;
        free(v);
    }
    free(s);
    return outer;
}

// expect: proved
/*@ requires scopes_ok(s);
    assigns  \nothing;
    ensures  \result == NULL || \result \in all_vars(s);
*/
struct var *scope_find_unset(struct scope *s)
{
    for (; s; s = s->outer)
        for (struct var *v = s->vars; v; v = v->link)
            if (!v->text)
                return v;
    return NULL;
}
