/* What looks like white space or like nothing. Text that is pasted from a web page, or typed with
 * an East Asian input method, has more of that than ASCII does. */
#ifndef HEAPCHECK_FRONTEND_CONTRACT_BLANKS_H
#define HEAPCHECK_FRONTEND_CONTRACT_BLANKS_H

/* The first character from `at` on that is no blank, or `end`. */
const char *blanks_skip(const char *at, const char *end);

/* Overwrites each blank outside ASCII with spaces, a byte for a byte. One of no width stays if it
 * is within a word, which it does not visibly part. */
void blanks_to_spaces(char *text, const char *end);

#endif
