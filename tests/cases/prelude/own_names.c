/* A file's own defines and variables win over the prelude's names. */
#include <stddef.h>

struct node {
    struct node *next, *first;
};

struct node *search_tree;

/*@ define hlist(h) = list(h, next);
    define sorted_list = search_tree == NULL;
*/

// expect: proved
/*@ requires hlist(rb_tree) && rb_tree != NULL && sorted_list;
    ensures  hlist(\result) && search_tree == NULL;
*/
struct node *rest(struct node *rb_tree)
{
    return rb_tree->next;
}
