/* Equality and reachability among named nodes, as a theory of the kernel.
 *
 * Transitivity and linearity without their n^3 clauses. Each node keeps, as bit sets, the nodes to
 * which the branch does and does not relate it, so a few word operations find every rule instance
 * that a new literal completes.
 *
 * A pair gets a variable only when a gate uses it or a rule makes it true. The true pairs are
 * always closed under the rules, so a model may take all the others for false. */
#include "solver/circuit/relations.h"

#include <assert.h>
#include <string.h>

#include "support/watchdog.h"

enum { WORD_BITS = 64 };

typedef uint64_t *NodeSet;

/* Runs `node` over the set bits of the `word`-th word of a set. */
#define EACH_NODE(node, word, bits)                                                                \
    for (uint64_t rest_ = (bits), (node) = 0;                                                      \
         rest_ && ((node) = (uint64_t)WORD_BITS * (word) + __builtin_ctzll(rest_), true);          \
         rest_ &= rest_ - 1)

/* The nodes at the other end of a node's pairs in one direction. It is related to itself. */
typedef struct {
    NodeSet related, unrelated, with_variable;
} Neighbours;

typedef struct {
    Neighbours out, in;
    Literal *to; /* for each node, the pair's literal, or LITERAL_FALSE while it has none */
} RelationNode;

typedef struct {
    Relations *owner;
    Relation number;
    RelationKind kind;
    uint32_t words; /* of a set */
    VEC(RelationNode) nodes;
    NodeSet scratch;
} Matrix;

typedef struct {
    Relation relation;
    uint32_t from, to;
} Pair;

struct Relations {
    Arena *arena;
    Kernel *kernel;
    ProofRecorder *recorder;
    uint32_t theory;
    VEC(Matrix) matrices;
    VEC(Pair) pairs; /* by variable; only the observed ones are filled in */
};

static void flip(NodeSet set, size_t node)
{
    set[node / WORD_BITS] ^= UINT64_C(1) << node % WORD_BITS;
}

static bool has(const uint64_t *set, size_t node)
{
    return set[node / WORD_BITS] >> node % WORD_BITS & 1;
}

static void enter_literal(Matrix *matrix, size_t from, size_t to, Literal literal)
{
    matrix->nodes.items[from].to[to] = literal;
    flip(matrix->nodes.items[from].out.with_variable, to);
    flip(matrix->nodes.items[to].in.with_variable, from);
}

static Literal new_pair(Matrix *matrix, size_t from, size_t to)
{
    Relations *relations = matrix->owner;
    Literal literal = kernel_new_optional_variable(relations->kernel);
    kernel_observe(relations->kernel, relations->theory, literal);
    VEC_RESERVE(relations->arena, relations->pairs, literal_variable(literal) + 1);
    relations->pairs.count = literal_variable(literal) + 1;
    VEC_LAST(relations->pairs) = (Pair){matrix->number, (uint32_t)from, (uint32_t)to};
    RECORD(relations->recorder, CERTIFY_PAIR, NULL, literal_variable(literal), matrix->number,
           (uint32_t)from, (uint32_t)to);
    enter_literal(matrix, from, to, literal);
    if (matrix->kind == RELATION_EQUALITY)
        enter_literal(matrix, to, from, literal);
    return literal;
}

static inline Literal yes(Matrix *matrix, size_t from, size_t to)
{
    Literal literal = matrix->nodes.items[from].to[to];
    return literal ? literal : new_pair(matrix, from, to);
}

static inline Literal no(Matrix *matrix, size_t from, size_t to)
{
    return literal_not(yes(matrix, from, to));
}

static void imply3(const Matrix *matrix, Literal implied, Literal a, Literal b)
{
    kernel_imply(matrix->owner->kernel, (Literal[]){implied, a, b}, 3, TAG_OF_RULES);
}

static void imply4(const Matrix *matrix, Literal implied, Literal a, Literal b, Literal c)
{
    kernel_imply(matrix->owner->kernel, (Literal[]){implied, a, b, c}, 4, TAG_OF_RULES);
}

/* The nodes whose pair has a variable that is not false yet. */
static uint64_t possible(const Neighbours *side, uint32_t word)
{
    return side->with_variable[word] & ~side->unrelated[word];
}

static void transitivity_from_related(Matrix *m, size_t x, size_t y)
{
    const RelationNode *from = &m->nodes.items[x], *to = &m->nodes.items[y];
    Literal premise = no(m, x, y);
    for (uint32_t w = 0; w < m->words; w++) {
        EACH_NODE (z, w, to->out.related[w] & ~from->out.related[w])
            imply3(m, yes(m, x, z), premise, no(m, y, z));
        EACH_NODE (z, w, from->in.related[w] & ~to->in.related[w])
            imply3(m, yes(m, z, y), premise, no(m, z, x));
        EACH_NODE (z, w, from->out.unrelated[w] & possible(&to->out, w))
            imply3(m, no(m, y, z), premise, yes(m, x, z));
        EACH_NODE (z, w, to->in.unrelated[w] & possible(&from->in, w))
            imply3(m, no(m, z, x), premise, yes(m, z, y));
    }
}

static void transitivity_from_unrelated(Matrix *m, size_t x, size_t y)
{
    const RelationNode *from = &m->nodes.items[x], *to = &m->nodes.items[y];
    Literal premise = yes(m, x, y);
    for (uint32_t w = 0; w < m->words; w++) {
        EACH_NODE (z, w, from->out.related[w] & possible(&to->in, w))
            imply3(m, no(m, z, y), premise, no(m, x, z));
        EACH_NODE (z, w, to->in.related[w] & possible(&from->out, w))
            imply3(m, no(m, x, z), premise, no(m, z, y));
    }
}

/* The nodes not known to come before or after this one. */
static uint64_t unordered(const RelationNode *node, uint32_t word)
{
    return ~node->out.related[word] & ~node->in.related[word];
}

static void linearity_from_related(Matrix *m, size_t x, size_t y)
{
    const RelationNode *from = &m->nodes.items[x], *to = &m->nodes.items[y];
    Literal premise = no(m, x, y);
    for (uint32_t w = 0; w < m->words; w++) {
        uint64_t siblings = from->out.related[w] & unordered(to, w);
        EACH_NODE (z, w, siblings & to->out.unrelated[w])
            imply4(m, yes(m, z, y), premise, no(m, x, z), yes(m, y, z));
        EACH_NODE (z, w, siblings & to->in.unrelated[w])
            imply4(m, yes(m, y, z), premise, no(m, x, z), yes(m, z, y));
        EACH_NODE (z, w, to->out.unrelated[w] & to->in.unrelated[w] & possible(&from->out, w))
            imply4(m, no(m, x, z), premise, yes(m, y, z), yes(m, z, y));
    }
}

/* Neither of x and y reaches the other, so nothing that reaches x reaches y. */
static void keep_apart(Matrix *m, size_t x, size_t y)
{
    const RelationNode *nodes = m->nodes.items;
    for (uint32_t w = 0; w < m->words; w++)
        EACH_NODE (z, w, nodes[x].in.related[w] & possible(&nodes[y].in, w))
            imply4(m, no(m, z, y), no(m, z, x), yes(m, x, y), yes(m, y, x));
}

static void linearity_from_unrelated(Matrix *m, size_t x, size_t y)
{
    const RelationNode *from = &m->nodes.items[x], *to = &m->nodes.items[y];
    if (has(to->out.related, x))
        return;
    if (has(to->out.unrelated, x)) {
        keep_apart(m, x, y);
        keep_apart(m, y, x);
        return;
    }
    for (uint32_t w = 0; w < m->words; w++) {
        EACH_NODE (z, w, from->in.related[w] & to->in.related[w]) {
            imply4(m, yes(m, y, x), yes(m, x, y), no(m, z, x), no(m, z, y));
            return;
        }
    }
}

static void flip_pair(Matrix *matrix, size_t from, size_t to, bool related)
{
    Neighbours *out = &matrix->nodes.items[from].out, *in = &matrix->nodes.items[to].in;
    flip(related ? out->related : out->unrelated, to);
    flip(related ? in->related : in->unrelated, from);
}

/* Enters the literal in the sets, or takes it out again. */
static void flip_literal(void *self, Literal literal)
{
    Relations *relations = self;
    Pair pair = relations->pairs.items[literal_variable(literal)];
    Matrix *matrix = &relations->matrices.items[pair.relation];
    flip_pair(matrix, pair.from, pair.to, !literal_is_negated(literal));
    if (matrix->kind == RELATION_EQUALITY)
        flip_pair(matrix, pair.to, pair.from, !literal_is_negated(literal));
}

static void assign(void *self, Literal literal)
{
    Relations *relations = self;
    Pair pair = relations->pairs.items[literal_variable(literal)];
    Matrix *matrix = &relations->matrices.items[pair.relation];
    flip_literal(self, literal);
    watchdog_count(matrix->words);
    if (literal_is_negated(literal)) {
        transitivity_from_unrelated(matrix, pair.from, pair.to);
        if (matrix->kind == RELATION_CHAIN)
            linearity_from_unrelated(matrix, pair.from, pair.to);
    } else {
        transitivity_from_related(matrix, pair.from, pair.to);
        if (matrix->kind == RELATION_CHAIN)
            linearity_from_related(matrix, pair.from, pair.to);
    }
}

/* Two nodes that one reaches need an order. Any value of one of their pairs settles it. */
static void order_siblings(Matrix *matrix, size_t x)
{
    const RelationNode *nodes = matrix->nodes.items;
    NodeSet siblings = memset(matrix->scratch, 0, matrix->words * sizeof(uint64_t));
    watchdog_count(matrix->words);
    for (uint32_t w = 0; w < matrix->words; w++)
        EACH_NODE (parent, w, nodes[x].in.related[w])
            for (uint32_t i = 0; i < matrix->words; i++)
                siblings[i] |= nodes[parent].out.related[i];
    for (uint32_t w = 0; w < matrix->words; w++)
        EACH_NODE (y, w, siblings[w] & unordered(&nodes[x], w))
            if (y < x)
                kernel_require(matrix->owner->kernel, yes(matrix, x, y));
}

static void final_check(void *self)
{
    Relations *relations = self;
    VEC_EACH (matrix, relations->matrices)
        if (matrix->kind == RELATION_CHAIN)
            for (size_t node = 0; node < matrix->nodes.count; node++)
                order_siblings(matrix, node);
}

Relations *relations_new(Arena *arena, Kernel *kernel, ProofRecorder *recorder)
{
    Relations *relations = NEW(arena, Relations);
    relations->arena = arena;
    relations->kernel = kernel;
    relations->recorder = recorder;
    Theory theory = {
        .self = relations, .assign = assign, .retract = flip_literal, .final_check = final_check};
    relations->theory = kernel_add_theory(kernel, theory);
    return relations;
}

static void move_set(NodeSet *set, uint32_t old_words, uint64_t **room, uint32_t words)
{
    if (*set)
        memcpy(*room, *set, old_words * sizeof **set);
    *set = *room;
    *room += words;
}

/* A node's sets lie side by side, since the rules read them together. */
static void enlarge(Matrix *matrix, uint32_t capacity)
{
    enum { SETS = 2 * sizeof(Neighbours) / sizeof(NodeSet) };
    Arena *arena = matrix->owner->arena;
    uint32_t words = (capacity + WORD_BITS - 1) / WORD_BITS;
    uint64_t *room = NEW_ARRAY(arena, uint64_t, ((size_t)SETS * capacity + 1) * words);
    Literal *rows = NEW_ARRAY(arena, Literal, (size_t)capacity * capacity);
    RelationNode *nodes = NEW_ARRAY(arena, RelationNode, capacity);
    for (uint32_t i = 0; i < capacity; i++) {
        RelationNode *node = &nodes[i];
        Literal *row = rows + (size_t)i * capacity;
        if (i < matrix->nodes.count) {
            *node = matrix->nodes.items[i];
            memcpy(row, node->to, matrix->nodes.count * sizeof *row);
        }
        node->to = row;
        for (Neighbours *side = &node->out; side; side = side == &node->out ? &node->in : NULL) {
            move_set(&side->related, matrix->words, &room, words);
            move_set(&side->unrelated, matrix->words, &room, words);
            move_set(&side->with_variable, matrix->words, &room, words);
        }
    }
    matrix->nodes.items = nodes;
    matrix->nodes.capacity = capacity;
    matrix->words = words;
    matrix->scratch = room;
}

void relations_declare(Relations *relations, Relation relation, RelationKind kind,
                       uint32_t node_count)
{
    assert(relation <= relations->matrices.count);
    if (relation == relations->matrices.count)
        VEC_PUSH(relations->arena, relations->matrices,
                 (Matrix){.owner = relations, .number = relation, .kind = kind});
    Matrix *matrix = &relations->matrices.items[relation];
    if (node_count > matrix->nodes.capacity)
        enlarge(matrix, node_count + matrix->nodes.capacity / 2);
    for (uint32_t i = matrix->nodes.count; i < node_count; i++) {
        flip_pair(matrix, i, i, true);
        matrix->nodes.items[i].to[i] = LITERAL_TRUE;
    }
    matrix->nodes.count = node_count;
}

Literal relations_literal(Relations *relations, Relation relation, uint32_t from, uint32_t to)
{
    assert(from != to && relation < relations->matrices.count);
    Literal literal = yes(&relations->matrices.items[relation], from, to);
    kernel_require(relations->kernel, literal);
    return literal;
}

bool relations_value(const Relations *relations, Relation relation, uint32_t from, uint32_t to)
{
    if (relation >= relations->matrices.count)
        return false;
    const Matrix *matrix = &relations->matrices.items[relation];
    return from < matrix->nodes.count && to < matrix->nodes.count &&
           kernel_model_value(relations->kernel, matrix->nodes.items[from].to[to]);
}

/* The model's true pairs, as a set for each node and direction. */
typedef struct {
    uint64_t *after, *before;
} ModelPairs;

static ModelPairs read_model(const Matrix *matrix, Arena *arena)
{
    size_t count = matrix->nodes.count, words = matrix->words;
    ModelPairs model = {NEW_ARRAY(arena, uint64_t, count * words),
                        NEW_ARRAY(arena, uint64_t, count * words)};
    for (size_t x = 0; x < count; x++) {
        watchdog_count(count / 8);
        for (size_t y = 0; y < count; y++) {
            Literal literal = matrix->nodes.items[x].to[y];
            if (literal && kernel_model_value(matrix->owner->kernel, literal)) {
                flip(model.after + x * words, y);
                flip(model.before + y * words, x);
            }
        }
    }
    return model;
}

static bool matrix_is_sound(const Matrix *matrix, ModelPairs model)
{
    size_t words = matrix->words;
    uint64_t faults = 0;
    for (size_t x = 0; x < matrix->nodes.count; x++) {
        const uint64_t *after_x = model.after + x * words;
        faults |= !has(after_x, x);
        for (uint32_t w = 0; w < words; w++) {
            if (matrix->kind == RELATION_EQUALITY)
                faults |= after_x[w] ^ model.before[x * words + w];
            EACH_NODE (y, w, after_x[w]) {
                const uint64_t *after_y = model.after + y * words;
                for (uint32_t i = 0; i < words; i++) {
                    faults |= after_y[i] & ~after_x[i];
                    if (matrix->kind == RELATION_CHAIN)
                        faults |= after_x[i] & ~after_y[i] & ~model.before[y * words + i];
                }
            }
        }
    }
    return !faults;
}

bool relations_model_is_sound(const Relations *relations)
{
    Arena *arena = arena_child(relations->arena);
    bool is_sound = true;
    VEC_EACH (matrix, relations->matrices)
        is_sound &= matrix_is_sound(matrix, read_model(matrix, arena));
    arena_free(arena);
    return is_sound;
}
