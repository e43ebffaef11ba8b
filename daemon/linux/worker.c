/* The threads beside the loop, for work that waits for a disk or takes long. */
#include <errno.h>
#include <poll.h>
#include <pthread.h>
#include <signal.h>
#include <sys/eventfd.h>

#include "daemon/kernel/kernel.h"
#include "daemon/linux/linux.h"
#include "daemon/server/loop.h"

static struct worker {
	struct watch results; /* first, so that a watch is its worker */
	pthread_mutex_t lock;
	pthread_cond_t has_work;
	/* One list: the jobs that have run, and from `waiting` on those that have not. */
	struct job *first, *waiting;
} workers[LANES];

static void *work(void *context)
{
	struct worker *worker = context;

	for (;;) {
		struct job *job;

		pthread_mutex_lock(&worker->lock);
		while (!worker->waiting)
			pthread_cond_wait(&worker->has_work, &worker->lock);
		job = worker->waiting;
		pthread_mutex_unlock(&worker->lock);

		job->run(job);

		pthread_mutex_lock(&worker->lock);
		worker->waiting = job->next;
		pthread_mutex_unlock(&worker->lock);
		while (eventfd_write(worker->results.fd, 1))
			continue;
	}
	return NULL;
}

void worker_add(enum lane lane, struct job *job)
{
	struct worker *worker = &workers[lane];
	struct job **end = &worker->first;

	job->next = NULL;
	pthread_mutex_lock(&worker->lock);
	while (*end)
		end = &(*end)->next;
	*end = job;
	if (!worker->waiting)
		worker->waiting = job;
	pthread_mutex_unlock(&worker->lock);
	pthread_cond_signal(&worker->has_work);
}

static struct job *take_finished(struct worker *worker)
{
	struct job *job = NULL;

	pthread_mutex_lock(&worker->lock);
	if (worker->first != worker->waiting) {
		job = worker->first;
		worker->first = job->next;
	}
	pthread_mutex_unlock(&worker->lock);
	return job;
}

static void on_results(struct watch *watch, uint32_t events)
{
	eventfd_t count;
	struct job *job;

	(void)events;
	eventfd_read(watch->fd, &count);
	while ((job = take_finished((struct worker *)watch)))
		job->done(job);
}

bool worker_wait(enum lane lane, unsigned int milliseconds)
{
	struct worker *worker = &workers[lane];
	uint64_t now = clock_now(), end = now + milliseconds;

	for (; worker->first && now < end; now = clock_now()) {
		poll(&(struct pollfd){ worker->results.fd, POLLIN, 0 }, 1,
		     (int)(end - now));
		on_results(&worker->results, EPOLLIN);
	}
	return !worker->first;
}

static int start(struct worker *worker)
{
	pthread_t thread;
	int error;

	*worker = (struct worker){ .results = { eventfd(0, EFD_NONBLOCK |
								   EFD_CLOEXEC),
						on_results },
				   .lock = PTHREAD_MUTEX_INITIALIZER,
				   .has_work = PTHREAD_COND_INITIALIZER };
	error = worker->results.fd < 0 ? -errno
				       : loop_watch(&worker->results, EPOLLIN);
	if (!error)
		error = -pthread_create(&thread, NULL, work, worker);
	return error ? error : -pthread_detach(thread);
}

/* Every signal is for the loop's thread. */
int workers_start(void)
{
	sigset_t all, old;
	int error = 0;

	sigfillset(&all);
	pthread_sigmask(SIG_SETMASK, &all, &old);
	for (size_t i = 0; !error && i < LANES; i++)
		error = start(&workers[i]);
	pthread_sigmask(SIG_SETMASK, &old, NULL);
	return error;
}
