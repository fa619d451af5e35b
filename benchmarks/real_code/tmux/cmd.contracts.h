struct cmd;
struct cmd_list;

/*@ define commands(l) = tailq_items(l->list, qentry);
    define linked(l) = \valid(l) && tailq(l->list, qentry);
    define apart(a, b) = linked(a) && linked(b) && a->list != b->list &&
        disjoint(commands(a), commands(b));
    define moved(to, from) = linked(to) && linked(from) && commands(from) == \empty &&
        commands(to) == \old(commands(to) + commands(from));
    define owns_files(l) = (\forall c \in commands(l); c->file ==> \valid(c->file)) &&
        (\forall c, d \in commands(l); c != d && c->file ==> c->file != d->file);
*/

/*@ ensures \fresh(\result) && \fresh(\result->list) && linked(\result);
    ensures commands(\result) == \empty && \result->references == 1;
    // rare: cmd_list_next_group == RARE
*/
struct cmd_list *cmd_list_new(void);

/*@ requires linked(l) && \valid(c) && c \notin commands(l);
    ensures  linked(l) && commands(l) == \old(commands(l)) + {c} && c->group == l->group;
    // rare: six(l->list->tqh_first, qentry.tqe_next)
*/
void cmd_list_append(struct cmd_list *l, struct cmd *c);

/*@ requires apart(l, from);
    ensures  moved(l, from) && \forall c \in \old(commands(from)); c->group == l->group;
    // rare: six(from->list->tqh_first, qentry.tqe_next)
*/
void cmd_list_append_all(struct cmd_list *l, struct cmd_list *from);

/*@ requires apart(l, from);
    ensures  moved(l, from);
    // rare: six(from->list->tqh_first, qentry.tqe_next)
*/
void cmd_list_move(struct cmd_list *l, struct cmd_list *from);

/*@ requires linked(l) && owns_files(l);
    ensures  \old(l->references) == 1 ? \freed(l) && \freed(\old(commands(l)))
                                      : linked(l) && commands(l) == \old(commands(l));
    // rare: six(l->list->tqh_first, qentry.tqe_next)
*/
void cmd_list_free(struct cmd_list *l);

/*@ requires linked(l) && \forall c \in commands(l); \valid(c->entry);
    ensures  \result <==> \exists c \in commands(l); c->entry->flags & flag;
    assigns  \nothing;
    // rare: six(l->list->tqh_first, qentry.tqe_next)
*/
int cmd_list_any_have(struct cmd_list *l, int flag);
