/* Devices on intrusive rings, walked by entry. */
#include <stdlib.h>
#include <urcu/list.h>

struct dev {
	int id;
	int gone;
	struct cds_list_head bus;
};

/*@ define bus_ok(h) = list_head(h, struct dev, bus);
    define dev_of(n) = container_of(n, struct dev, bus);
*/

// expect: proved
/*@ requires bus_ok(head);
    assigns  \nothing;
    ensures  \result ==> \valid(\result) && &\result->bus \in list_head_items(head);
    ensures  \result ==> \result->id == id;
    ensures  !\result ==> \forall n \in list_head_items(head); dev_of(n)->id != id;
*/
struct dev *dev_find(struct cds_list_head *head, int id)
{
	struct dev *d;

	cds_list_for_each_entry(d, head, bus)
		if (d->id == id)
			return d;
	return NULL;
}

/* After a full walk the cursor is not NULL: it is the head, taken for a device. */
// expect: violated ensures
/*@ requires bus_ok(head);
    ensures  \result == NULL || &\result->bus \in list_head_items(head);
*/
struct dev *dev_lookup(struct cds_list_head *head, int id)
{
	struct dev *d = NULL;

	cds_list_for_each_entry(d, head, bus)
		if (d->id == id)
			break;
	return d;
}

// expect: proved
/*@ requires bus_ok(head);
    ensures  bus_ok(head) && list_head_items(head) <= \old(list_head_items(head));
*/
void dev_reap(struct cds_list_head *head)
{
	struct dev *d, *tmp;

	cds_list_for_each_entry_safe(d, tmp, head, bus) {
		if (d->gone) {
			cds_list_del(&d->bus);
			free(d);
		}
	}
}

// expect: violated use-after-free
/*@ requires bus_ok(head); */
void dev_remove_all(struct cds_list_head *head)
{
	struct dev *d;

	cds_list_for_each_entry(d, head, bus) {
		cds_list_del(&d->bus);
		free(d);
	}
}

// expect: proved
/*@ requires bus_ok(from) && bus_ok(to) && disjoint(nodes(from, next), nodes(to, next));
    ensures  bus_ok(from) && bus_ok(to);
    ensures  list_head_items(from) + list_head_items(to) ==
             \old(list_head_items(from) + list_head_items(to));
*/
void dev_move_gone(struct cds_list_head *from, struct cds_list_head *to)
{
	struct dev *d, *tmp;

	cds_list_for_each_entry_safe(d, tmp, from, bus)
		if (d->gone)
			cds_list_move(&d->bus, to);
}

// expect: proved
/*@ requires bus_ok(head) && \valid(d) && &d->bus \notin nodes(head, next);
    ensures  bus_ok(head) && list_head_items(head) == \old(list_head_items(head)) + {&d->bus};
*/
void dev_add_sorted(struct cds_list_head *head, struct dev *d)
{
	struct cds_list_head *pos;

	cds_list_for_each_prev(pos, head)
		if (cds_list_entry(pos, struct dev, bus)->id <= d->id)
			break;
	cds_list_add(&d->bus, pos);
}

// expect: proved
/*@ requires bus_ok(head);
    ensures  bus_ok(head) && list_head_items(head) == \empty;
*/
void dev_shutdown(struct cds_list_head *head)
{
	CDS_LIST_HEAD(doomed);

	cds_list_splice(head, &doomed);
	CDS_INIT_LIST_HEAD(head);
	while (!cds_list_empty(&doomed)) {
		struct dev *d = cds_list_first_entry(&doomed, struct dev, bus);

		cds_list_del(&d->bus);
		free(d);
	}
}

/* The saved successor is the one that gets freed. */
// expect: violated use-after-free
/*@ requires bus_ok(head); */
void dev_dedup(struct cds_list_head *head)
{
	struct dev *d, *tmp;

	cds_list_for_each_entry_safe(d, tmp, head, bus) {
		if (&tmp->bus != head && tmp->id == d->id) {
			cds_list_del(&tmp->bus);
			free(tmp);
		}
	}
}
