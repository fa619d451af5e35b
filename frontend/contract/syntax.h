/* Annotations as written. Whether a name is a variable, a link, a member or a type is left open,
 * since an argument of a define may become any of them. */
#ifndef HEAPCHECK_FRONTEND_CONTRACT_SYNTAX_H
#define HEAPCHECK_FRONTEND_CONTRACT_SYNTAX_H

#include "frontend/contract/lexer.h"

enum {
    MAX_NESTING = 256,  /* of brackets and prefix operators in one clause */
    MAX_DEPTH = 2000,   /* of operators, as in one long conjunction, with defines expanded */
    MAX_ARGUMENTS = 64, /* also parameters, members of a set and variables of a quantifier */
};

typedef enum {
    SYNTAX_LITERAL,    /* `token` */
    SYNTAX_NAME,       /* `token`, which may start with a backslash */
    SYNTAX_CALL,       /* `token`(`items`) */
    SYNTAX_SET,        /* {`items`} */
    SYNTAX_UNARY,      /* `token` a */
    SYNTAX_BINARY,     /* a `token` b */
    SYNTAX_CHOICE,     /* a ? b : c */
    SYNTAX_MEMBER,     /* a `token` b, where the token is -> or . and b is a name */
    SYNTAX_INDEX,      /* a[b], or without b a[..] */
    SYNTAX_QUANTIFIER, /* `token` `items` \in a; b. With a type c in place of a set, a is NULL. */
    SYNTAX_TYPE,       /* the words `items`, and `stars` stars */
    SYNTAX_CAST,       /* (a) b */
    SYNTAX_SIZEOF,     /* of the type or expression a */
} SyntaxKind;

typedef struct Syntax Syntax;
typedef VEC(const Syntax *) Syntaxes;

struct Syntax {
    SyntaxKind kind;
    const Token *token;
    const Syntax *a, *b, *c;
    Syntaxes items;
    uint32_t stars;
    const Token *first, *last; /* all that it spans */
    uint32_t depth;
};

typedef enum {
    CLAUSE_REQUIRES,
    CLAUSE_ENSURES,
    CLAUSE_ASSIGNS,
    CLAUSE_TERMINATES,
    CLAUSE_DECREASES,
    CLAUSE_ESTABLISHES,
    CLAUSE_DISMANTLES,
    CLAUSE_TRUSTED,
    CLAUSE_INVARIANT,
    CLAUSE_VARIANT,
    CLAUSE_ASSERT,
    CLAUSE_ASSUME,
    CLAUSE_DEFINE, /* also the invariant of a type or of globals, by its keyword */
} ClauseKind;

typedef struct {
    ClauseKind kind;
    const Token *keyword;
    const Token *name;  /* of a define */
    Syntaxes items;     /* what is assigned or exempted, or the parameters of a define */
    const Syntax *type; /* of the parameter of a type invariant */
    const Syntax *body; /* the predicate, or what a define stands for */
    bool is_broken;     /* so the fields from `name` on may be missing */
} ClauseSyntax;

typedef struct ClauseList {
    VEC(ClauseSyntax) all;
    bool is_broken; /* some clause is, maybe past recognition */
} ClauseList;

/* Reports the first error of each clause, and goes on with the next. */
ClauseList parse_clauses(Arena *arena, Diagnostics *errors, const Tokens *tokens);

/* The tokens from `first` to `last` on one line. */
const char *spell(Arena *arena, const Token *first, const Token *last);

#endif
