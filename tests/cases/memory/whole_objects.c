// Tokens of a lexer are copied, cleared and swapped as whole objects.
#include <stdlib.h>
#include <string.h>

typedef struct Token Token;
struct Token {
  int kind;
  Token *next;
  long val;
};

typedef struct {
  Token *first;
  Token *last;
} Run;

//@ define toks(t) = nodes(t, next);
//@ define run_ok(r) = \valid(r) && list(r->first, next) &&
//@   (r->first ? r->last \in toks(r->first) && !r->last->next : !r->last);

// expect: proved
//@ requires list(tok, next) && tok && tok->next;
//@ ensures list(tok, next) && toks(tok) == \old(toks(tok) - {tok->next});
//@ ensures tok->kind == \old(tok->next->kind) && \freed(\old(tok->next));
void delete_in_place(Token *tok) {
  Token *after = tok->next;
  *tok = *after;
  free(after);
}

// expect: proved
//@ requires \valid(tok);
//@ assigns \nothing;
//@ ensures \fresh(\result) && list(\result, next) && \result->val == tok->val;
Token *copy_token(Token *tok) {
  Token *t = malloc(sizeof(Token));
  if (!t)
    exit(1);
  memcpy(t, tok, sizeof(Token));
  t->next = NULL;
  return t;
}

// The copy shares its tail with the original.
// expect: violated ensures
//@ requires list(tok, next) && tok;
//@ ensures disjoint(toks(\result), toks(tok));
Token *snapshot(Token *tok) {
  Token *t = malloc(sizeof(Token));
  if (!t)
    exit(1);
  return memcpy(t, tok, sizeof *t);
}

// expect: violated ensures
//@ requires list(head, next) && tok \in toks(head);
//@ ensures \unchanged(toks(head)) && tok->kind == 0;
void blank_token(Token *head, Token *tok) {
  memset(tok, 0, sizeof *tok);
}

// expect: proved
//@ requires \valid(r);
//@ assigns *r;
//@ ensures run_ok(r) && toks(r->first) == \empty;
void run_init(Run *r) {
  memset(r, 0, sizeof(*r));
}

// expect: proved
//@ requires run_ok(a) && run_ok(b);
//@ ensures run_ok(a) && run_ok(b);
//@ ensures toks(a->first) == \old(toks(b->first)) && toks(b->first) == \old(toks(a->first));
void run_swap(Run *a, Run *b) {
  Run tmp = *a;
  *a = *b;
  *b = tmp;
}

// expect: proved
//@ requires \valid(tok) && list(rest, next) && tok \notin toks(rest);
//@ ensures list(tok, next) && tok->next == rest && tok->val == 0 && tok->kind == kind;
void reset_token(Token *tok, int kind, Token *rest) {
  *tok = (Token){.kind = kind, .next = rest};
}

// expect: proved
//@ requires list(tok, next);
//@ ensures list(\result, next) && toks(\result) <= \old(toks(tok));
Token *skip_marker(Token *tok) {
  Token head = {.next = tok};
  Token *cur = &head;
  if (cur->next && cur->next->kind == '#')
    cur->next = cur->next->next;
  return head.next;
}

// With no token to add, the dummy's link is never set.
// expect: violated invalid-deref
//@ requires a == NULL || \valid(a);
int first_kind(Token *a) {
  Token head;
  Token *cur = &head;
  if (a)
    cur = cur->next = a;
  return head.next->kind;
}

// The dummy itself is returned.
// expect: violated ensures
//@ requires list(tok, next);
//@ ensures list(\result, next);
Token *with_marker(Token *tok) {
  Token head = {'#', tok, 0};
  Token *cur = &head;
  if (tok && tok->kind == '#')
    cur = tok;
  return cur;
}

// Swapping the contents swaps the links too.
// expect: violated ensures
//@ requires list(a, next) && a && a->next;
//@ ensures list(a, next) && \unchanged(toks(a));
void swap_with_next(Token *a) {
  Token *b = a->next;
  Token tmp = *a;
  *a = *b;
  *b = tmp;
}
