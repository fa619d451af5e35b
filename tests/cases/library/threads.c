/* A mailbox behind a mutex, with the accessors of lock-free code. */
#include <pthread.h>
#include <stdlib.h>

#define likely(x)	__builtin_expect(!!(x), 1)
#define unlikely(x)	__builtin_expect(!!(x), 0)
#define READ_ONCE(x)	(*(const volatile __typeof__(x) *)&(x))
#define WRITE_ONCE(x, v) do { *(volatile __typeof__(x) *)&(x) = (v); } while (0)

struct msg {
	struct msg *next;
	int type;
};

struct mailbox {
	pthread_mutex_t lock;
	pthread_cond_t ready;
	struct msg *head;
	struct msg **tail;
};

static pthread_mutex_t spare_lock = PTHREAD_MUTEX_INITIALIZER;
static struct msg *spare;

/*@ define mail(m) = nodes(m->head, next);
    define mailbox_ok(m) = \valid(m) && list(m->head, next) &&
	(m->head == NULL ? m->tail == &m->head
			 : (\exists last \in mail(m); last->next == NULL && m->tail == &last->next));
*/

// expect: proved
/*@ requires mailbox_ok(m) && \valid(msg) && msg \notin mail(m);
    ensures  mailbox_ok(m) && mail(m) == \old(mail(m)) + {msg};
*/
void mailbox_post(struct mailbox *m, struct msg *msg)
{
	msg->next = NULL;
	pthread_mutex_lock(&m->lock);
	WRITE_ONCE(*m->tail, msg);
	m->tail = &msg->next;
	pthread_cond_signal(&m->ready);
	pthread_mutex_unlock(&m->lock);
}

/* Taking the last message leaves the tail inside it. */
// expect: violated ensures
/*@ requires mailbox_ok(m);
    ensures  mailbox_ok(m);
*/
struct msg *mailbox_poll(struct mailbox *m)
{
	struct msg *msg;

	pthread_mutex_lock(&m->lock);
	msg = READ_ONCE(m->head);
	if (likely(msg))
		WRITE_ONCE(m->head, msg->next);
	pthread_mutex_unlock(&m->lock);
	return msg;
}

// expect: proved
/*@ requires list(spare, next);
    ensures  list(spare, next) && \result \notin nodes(spare, next);
    ensures  \result == NULL || \valid(\result);
*/
struct msg *msg_get(void)
{
	struct msg *msg;

	pthread_mutex_lock(&spare_lock);
	msg = READ_ONCE(spare);
	if (likely(msg != NULL))
		spare = msg->next;
	pthread_mutex_unlock(&spare_lock);
	if (unlikely(!msg))
		msg = malloc(sizeof(*msg));
	return msg;
}

// expect: violated use-after-free
/*@ requires mailbox_ok(m); */
void mailbox_destroy(struct mailbox *m)
{
	pthread_mutex_lock(&m->lock);
	free(m);
	pthread_mutex_unlock(&m->lock);
}

// expect: violated null-deref
/*@ requires mailbox_ok(m); */
int mailbox_next_type(struct mailbox *m)
{
	if (unlikely(READ_ONCE(m->head)))
		return -1;
	return m->head->type;
}
