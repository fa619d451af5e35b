/* Tables that say what each struct of a Program consists of, so that storing, hashing and linking
 * are each written once and cannot fall out of step with the structs. A table that lacks a field of
 * its struct does not compile. */
#ifndef HEAPCHECK_PROGRAM_LAYOUT_H
#define HEAPCHECK_PROGRAM_LAYOUT_H

#include <stddef.h>

#include "program/program.h"

typedef struct DataLayout DataLayout;

typedef struct {
    size_t offset, size;
    const DataLayout *layout; /* NULL after the last field */
} LayoutField;

struct DataLayout {
    enum {
        LAYOUT_PLAIN,   /* a number, an enum or other bytes that point nowhere */
        LAYOUT_ID,      /* the object's index in a list of its Program */
        LAYOUT_DERIVED, /* worked out from the rest once that is linked, and so never stored */
        LAYOUT_STRING,
        LAYOUT_RECORD,
        LAYOUT_REFERENCE, /* NULL or a pointer to a `part`, which others may share */
        LAYOUT_VECTOR,    /* a VEC of `part`s */
    } kind;
    size_t size; /* 0 where the field tells it */
    const DataLayout *part;
    const LayoutField *fields;
};

/* Any VEC, whatever it holds. */
typedef VEC(char) AnyVector;

extern const DataLayout plain_layout, id_layout, derived_layout, string_layout, byte_layout,
    index_layout, location_layout, type_layout, expr_layout, contract_layout, global_layout,
    function_layout, program_layout;

#define PLAIN &plain_layout
#define STRING &string_layout
#define REFERENCE(target)                                                                          \
    (&(const DataLayout){.kind = LAYOUT_REFERENCE, .size = sizeof(void *), .part = &(target)})
#define VECTOR(item)                                                                               \
    (&(const DataLayout){.kind = LAYOUT_VECTOR, .size = sizeof(AnyVector), .part = (item)})

#define LAYOUT_OF_FIELD(T, name, layout) {offsetof(T, name), sizeof(((T *)0)->name), layout},
#define VALUE_OF_FIELD(T, name, layout) record->name,

/* Defines the layout `name` of the struct T. FIELDS(F, T) is F(T, field, layout) for each field, in
 * their order. An error in `every_field_of_T` means that the list has to follow the struct. */
#pragma GCC diagnostic error "-Wmissing-field-initializers"
#define DEFINE_LAYOUT(name, T, FIELDS)                                                             \
    __attribute__((unused)) static T every_field_of_##T(const T *record)                           \
    {                                                                                              \
        return (T){FIELDS(VALUE_OF_FIELD, T)};                                                     \
    }                                                                                              \
    const DataLayout name = {LAYOUT_RECORD, sizeof(T), NULL,                                       \
                             (const LayoutField[]){FIELDS(LAYOUT_OF_FIELD, T){0}}}

#endif
