void *malloc(__SIZE_TYPE__);
void free(void *);

struct node {
    struct node *next;
    int key;
};

/*@ requires true; */
static inline int first_key(struct node *head) { return head->key; }

/*@ requires \valid(p); assigns p->key; */
void stamp(struct node *p);
