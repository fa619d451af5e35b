/* A trie whose nodes have an array of children, and own a copy of their value. */
#include <stdlib.h>
#include <string.h>

struct trie {
    struct trie *children[4];
    char *value;
};

struct trie *trie_new(void)
{
    return calloc(1, sizeof(struct trie));
}

// expect: violated leak
int trie_set(struct trie *trie, const char *key, const char *value)
{
    for (; *key; key++) {
        struct trie **child = &trie->children[*key & 3];
        if (!*child && !(*child = trie_new()))
            return -1;
        trie = *child;
    }
    char *copy = strdup(value);
    if (!copy)
        return -1;
#ifdef MENDED
    free(trie->value);
#endif
    trie->value = copy;
    return 0;
}

const char *trie_get(const struct trie *trie, const char *key)
{
    for (; trie && *key; key++)
        trie = trie->children[*key & 3];
    return trie ? trie->value : NULL;
}

void trie_free(struct trie *trie)
{
    for (int i = 0; trie && i < 4; i++)
        trie_free(trie->children[i]);
    if (trie)
        free(trie->value);
    free(trie);
}
