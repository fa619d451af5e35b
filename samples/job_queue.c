/* Jobs on a TAILQ of sys/queue.h. `tailq` and `tailq_items` are always in scope. */
#include <stdlib.h>
#include <sys/queue.h>

struct job {
    int owner;
    TAILQ_ENTRY(job) link;
};
TAILQ_HEAD(job_queue, job);

/*@ define jobs(queue) = tailq_items(queue, link); */

/*@ requires tailq(queue, link);
    ensures  tailq(queue, link);
    ensures  jobs(queue) == \old(jobs(queue)) + {\result};
*/
struct job *job_submit(struct job_queue *queue, int owner)
{
    struct job *job = malloc(sizeof *job);

    if (job == NULL)
        return NULL;
    job->owner = owner;
    TAILQ_INSERT_TAIL(queue, job, link);
    return job;
}

/*@ requires tailq(queue, link) && job \in jobs(queue);
    ensures  tailq(queue, link) && queue->tqh_first == job;
    ensures  \unchanged(jobs(queue));
*/
void job_hurry(struct job_queue *queue, struct job *job)
{
    TAILQ_REMOVE(queue, job, link);
    TAILQ_INSERT_HEAD(queue, job, link);
}

/* BUG: TAILQ_FOREACH reads the link of the job that has just been freed. */
/*@ requires tailq(queue, link);
    ensures  tailq(queue, link);
*/
void job_cancel_all(struct job_queue *queue, int owner)
{
    struct job *job;

    TAILQ_FOREACH (job, queue, link) {
        if (job->owner == owner) {
            TAILQ_REMOVE(queue, job, link);
            free(job);
        }
    }
}
