#include "daemon/server/worker.h"

#include <errno.h>
#include <poll.h>
#include <pthread.h>
#include <sys/eventfd.h>

#include "daemon/server/loop.h"

static void on_results(struct watch *watch, uint32_t events);

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static pthread_cond_t has_work = PTHREAD_COND_INITIALIZER;
/* One list: the jobs that have run, and from `waiting` on those that have not. */
static struct job *first, *waiting;
static struct watch results = { .fd = -1, .ready = on_results };

static void *work(void *unused)
{
	for (;;) {
		struct job *job;

		pthread_mutex_lock(&lock);
		while (!waiting)
			pthread_cond_wait(&has_work, &lock);
		job = waiting;
		pthread_mutex_unlock(&lock);
		job->run(job);
		pthread_mutex_lock(&lock);
		waiting = job->next;
		pthread_mutex_unlock(&lock);
		eventfd_write(results.fd, 1);
	}
	return unused;
}

void worker_add(struct job *job)
{
	struct job **end = &first;

	job->next = NULL;
	pthread_mutex_lock(&lock);
	while (*end)
		end = &(*end)->next;
	*end = job;
	if (!waiting)
		waiting = job;
	pthread_cond_signal(&has_work);
	pthread_mutex_unlock(&lock);
}

static struct job *take_finished(void)
{
	struct job *job = NULL;

	pthread_mutex_lock(&lock);
	if (first != waiting) {
		job = first;
		first = job->next;
	}
	pthread_mutex_unlock(&lock);
	return job;
}

static void on_results(struct watch *watch, uint32_t events)
{
	eventfd_t count;
	struct job *job;

	(void)events;
	eventfd_read(watch->fd, &count);
	while ((job = take_finished()))
		job->done(job);
}

bool worker_wait(unsigned int milliseconds)
{
	uint64_t now = loop_now(), end = now + milliseconds;

	for (; first && now < end; now = loop_now()) {
		poll(&(struct pollfd){ results.fd, POLLIN, 0 }, 1,
		     (int)(end - now));
		on_results(&results, EPOLLIN);
	}
	return !first;
}

int worker_start(void)
{
	pthread_t thread;
	int error;

	results.fd = eventfd(0, EFD_NONBLOCK | EFD_CLOEXEC);
	error = results.fd < 0 ? -errno : loop_watch(&results, EPOLLIN);
	if (!error)
		error = -pthread_create(&thread, NULL, work, NULL);
	return error ? error : -pthread_detach(thread);
}
