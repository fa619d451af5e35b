/* The heap of a failure at one time, as nodes and arrows and as lines of text. */
#ifndef HEAPCHECK_CONCRETE_STORY_PICTURE_H
#define HEAPCHECK_CONCRETE_STORY_PICTURE_H

#include "concrete/story/names.h"

/* A variable that a picture shows. */
typedef struct {
    const char *name;
    const Type *type;
    Value value;
} PictureRoot;

typedef VEC(PictureRoot) PictureRoots;

/* `focus` is the address to highlight, or NULL. */
Picture draw_picture(const Names *names, const PictureRoots *roots, Time time, Value focus);

/* Whether the failing path depends on an integer at such a place, in this object or another. */
bool number_matters(const Machine *machine, Value address);

#endif
