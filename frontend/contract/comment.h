/* Which comments are annotations, and what in them is only decoration. */
#ifndef HEAPCHECK_FRONTEND_CONTRACT_COMMENT_H
#define HEAPCHECK_FRONTEND_CONTRACT_COMMENT_H

#include "frontend/contract/lexer.h"

/* The tokens of a comment as annotation_parse gets it, or none if it is not meant for us. */
Tokens comment_tokens(Arena *arena, const char *text, size_t length, Location location);

bool is_clause_keyword(const Token *token);
bool starts_file_invariant(const Token *token);

/* The words that should open the clause which `token` opens by mistake, or NULL. */
const char *intended_keyword(Arena *arena, const Token *token);

#endif
