/*
 * netutilsd-probe "SECONDS FAMILY MEASURES URL": fetches the URL in one family of one network,
 * with that network's name servers, and tells the daemon what came of it.
 */
#include <arpa/inet.h>
#include <ctype.h>
#include <err.h>
#include <errno.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <sys/param.h>
#include <unistd.h>

#include <curl/curl.h>
#include <linux/tcp.h>

#include "base/text.h"
#include "daemon/helpers/confined.h"
#include "daemon/helpers/daemon.h"
#include "daemon/helpers/handshakes.h"
#include "daemon/helpers/search.h"
#include "daemon/server/loop.h"

#define NO_CONTENT 204
#define LOGIN_REQUIRED 511

static const char *url;
static char *host, *port;
static int family;
static bool measures;
static uint64_t deadline;
static struct curl_blob authorities;

/* What the fetch has seen. */
struct fetched {
	char location[HELPER_TEXT_SIZE];
	struct sockaddr_storage server;
	struct tcp_info connection;
};

__attribute__((format(printf, 2, 3))) static _Noreturn void report(
	enum helper_message_kind kind, const char *format, ...)
{
	struct helper_message message = { .kind = kind };
	va_list arguments;

	va_start(arguments, format);
	/* Half a URL would be a wrong one. */
	if (vsnprintf(message.text, sizeof(message.text), format, arguments) >=
	    (int)sizeof(message.text))
		*message.text = '\0';
	va_end(arguments);
	daemon_send(&message);
	_exit(EXIT_SUCCESS);
}

static curl_socket_t open_socket(void *context, curlsocktype purpose,
				 struct curl_sockaddr *address)
{
	(void)context;
	(void)purpose;
	return daemon_socket(0, address->family, address->socktype);
}

static int close_socket(void *context, curl_socket_t fd)
{
	struct fetched *fetched = context;

	if (!getpeername(fd, (struct sockaddr *)&fetched->server,
			 &(socklen_t){ sizeof(fetched->server) }))
		getsockopt(fd, IPPROTO_TCP, TCP_INFO, &fetched->connection,
			   &(socklen_t){ sizeof(fetched->connection) });
	return close(fd);
}

/* libcurl tells a redirect's target only after the whole body. */
static size_t read_header(const char *line, size_t size, size_t count,
			  void *context)
{
	struct fetched *fetched = context;
	size_t start = strlen("Location:"), end = size * count;

	if (end < start || strncasecmp(line, "Location:", start) != 0)
		return end;
	while (start < end && isspace((unsigned char)line[start]))
		start++;
	while (start < end && isspace((unsigned char)line[end - 1]))
		end--;
	if (end - start < sizeof(fetched->location))
		snprintf(fetched->location, sizeof(fetched->location), "%.*s",
			 (int)(end - start), line + start);
	return size * count;
}

/* The status says all, and a login page may be large. */
static size_t refuse_body(const char *bytes, size_t size, size_t count,
			  void *context)
{
	(void)bytes;
	(void)size;
	(void)count;
	(void)context;
	return 0;
}

/* The fetch itself has few round trips. If it has lost one, more are made. */
static _Noreturn void report_valid(const struct fetched *fetched)
{
	const struct tcp_info *tcp = &fetched->connection;
	struct helper_message message = { .kind = MESSAGE_VALID };

	if (tcp->tcpi_data_segs_out) {
		message.sent = 1 + tcp->tcpi_data_segs_out;
		message.round_trip_us =
			MAX(MIN(tcp->tcpi_min_rtt, tcp->tcpi_rtt), 1);
		if (measures || tcp->tcpi_total_retrans)
			handshakes_measure(&fetched->server, &message);
	}
	daemon_send(&message);
	_exit(EXIT_SUCCESS);
}

static _Noreturn void report_redirect(const char *location)
{
	CURLU *parts = curl_url();
	char *whole = NULL;

	if (!parts || curl_url_set(parts, CURLUPART_URL, url, 0) ||
	    curl_url_set(parts, CURLUPART_URL, location,
			 CURLU_URLENCODE | CURLU_ALLOW_SPACE) ||
	    curl_url_get(parts, CURLUPART_URL, &whole, 0))
		whole = NULL;
	report(MESSAGE_REDIRECTED, "%s", whole ? whole : "");
}

static _Noreturn void judge(CURL *curl, struct fetched *fetched)
{
	CURLcode result = curl_easy_perform(curl);
	long status = 0, error = 0;

	curl_easy_getinfo(curl, CURLINFO_RESPONSE_CODE, &status);
	curl_easy_getinfo(curl, CURLINFO_OS_ERRNO, &error);
	curl_easy_cleanup(curl);
	if (status == NO_CONTENT)
		report_valid(fetched);
	if (status >= 300 && status < 400 && *fetched->location)
		report_redirect(fetched->location);
	if ((status >= 200 && status < 400) || status == LOGIN_REQUIRED)
		report(MESSAGE_INTERCEPTED,
		       "the probe got status %ld in place of 204", status);
	if (status)
		report(MESSAGE_FAILED, "the probe got status %ld", status);
	report(result == CURLE_OPERATION_TIMEDOUT ||
			       (result == CURLE_COULDNT_CONNECT &&
				error != ECONNREFUSED)
		       ? MESSAGE_UNANSWERED
		       : MESSAGE_FAILED,
	       "the probe failed (%s)", curl_easy_strerror(result));
}

static bool use_callbacks(CURL *curl, struct fetched *fetched)
{
	return !curl_easy_setopt(curl, CURLOPT_OPENSOCKETFUNCTION,
				 open_socket) &&
	       !curl_easy_setopt(curl, CURLOPT_CLOSESOCKETFUNCTION,
				 close_socket) &&
	       !curl_easy_setopt(curl, CURLOPT_CLOSESOCKETDATA, fetched) &&
	       !curl_easy_setopt(curl, CURLOPT_HEADERFUNCTION, read_header) &&
	       !curl_easy_setopt(curl, CURLOPT_HEADERDATA, fetched) &&
	       !curl_easy_setopt(curl, CURLOPT_WRITEFUNCTION, refuse_body);
}

static bool use_authorities(CURL *curl)
{
	return !curl_easy_setopt(curl, CURLOPT_CAINFO_BLOB, &authorities) &&
	       !curl_easy_setopt(curl, CURLOPT_CAINFO, NULL) &&
	       !curl_easy_setopt(curl, CURLOPT_CAPATH, NULL);
}

/* With the addresses given, libcurl asks no resolver of its own. */
static _Noreturn void fetch(const char *addresses)
{
	CURL *curl = curl_easy_init();
	struct curl_slist *known =
		addresses ? curl_slist_append(NULL, addresses) : NULL;
	struct fetched fetched = { .location = "" };
	uint64_t now = clock_now();

	if (!curl || (addresses && !known) ||
	    curl_easy_setopt(curl, CURLOPT_URL, url) ||
	    curl_easy_setopt(curl, CURLOPT_RESOLVE, known) ||
	    (authorities.data && !use_authorities(curl)) ||
	    !use_callbacks(curl, &fetched) ||
	    curl_easy_setopt(curl, CURLOPT_USERAGENT, "netutilsd") ||
	    curl_easy_setopt(curl, CURLOPT_TIMEOUT_MS,
			     now < deadline ? (long)(deadline - now) : 1L))
		errx(EXIT_FAILURE, "cannot set libcurl up");
	judge(curl, &fetched);
}

static void add_address(struct text *list, const struct host_address *address)
{
	char bytes[INET6_ADDRSTRLEN] = "";
	bool ipv6 = address->family == AF_INET6;

	inet_ntop((int)address->family, address->bytes, bytes, sizeof(bytes));
	text_add(list, ipv6 ? "[" : "");
	text_add(list, bytes);
	text_add(list, ipv6 ? "]" : "");
}

static void on_addresses(const struct helper_message *result)
{
	char bytes[4096];
	struct text list = text_in(bytes, sizeof(bytes));

	if (!result->count && result->error == EDESTADDRREQ)
		report(MESSAGE_FAILED,
		       "it has no name server to ask for %s; install your DHCP client's hook, or use `resolver setnetdns`",
		       host);
	if (!result->count && result->error == EAGAIN)
		report(MESSAGE_FAILED, "its name servers gave no answer for %s",
		       host);
	if (!result->count)
		report(MESSAGE_NOT_PROBED, "it finds no %s address of %s",
		       family == AF_INET ? "IPv4" : "IPv6", host);
	text_add(&list, host);
	text_add(&list, ":");
	text_add(&list, port);
	for (uint32_t i = 0; i < result->count; i++) {
		text_add(&list, i ? "," : ":");
		add_address(&list, &result->addresses[i]);
	}
	fetch(bytes);
}

static void on_deadline(struct timer *timer)
{
	(void)timer;
	on_addresses(&(struct helper_message){ .error = EAGAIN });
}

static void ignore(const struct helper_message *message)
{
	(void)message;
}

static void split_url(void)
{
	CURLU *parts = curl_url();

	if (!parts || curl_url_set(parts, CURLUPART_URL, url, 0) ||
	    curl_url_get(parts, CURLUPART_HOST, &host, 0) ||
	    curl_url_get(parts, CURLUPART_PORT, &port, CURLU_DEFAULT_PORT))
		report(MESSAGE_FAILED, "libcurl cannot read the probe's URL");
	curl_url_cleanup(parts);
}

/* libcurl cannot open a file later. The certificates are text, so they hold no NUL. */
static void read_files(void)
{
	const char *path = curl_version_info(CURLVERSION_NOW)->cainfo;
	FILE *from = path && !strncasecmp(url, "https:", strlen("https:"))
			     ? fopen(path, "re")
			     : NULL;
	char *text = NULL;
	size_t capacity = 0;
	ssize_t length = from ? getdelim(&text, &capacity, '\0', from) : 0;

	if (from)
		fclose(from);
	authorities = (struct curl_blob){ text, length > 0 ? (size_t)length : 0,
					  CURL_BLOB_NOCOPY };
	if (curl_global_init(CURL_GLOBAL_DEFAULT))
		errx(EXIT_FAILURE, "cannot set libcurl up");
}

/* Returns the time limit in milliseconds. */
static unsigned int read_argument(char *rest)
{
	unsigned int seconds = (unsigned int)strtoul(rest, &rest, 10);

	family = (int)strtol(rest, &rest, 10);
	measures = strtol(rest, &rest, 10);
	if (*rest != ' ')
		errx(2, "this program is for netutilsd to start");
	url = rest + 1;
	return 1000 * seconds;
}

int main(int argc, char **argv)
{
	static struct timer limit = { .expired = on_deadline };
	unsigned int limit_ms =
		read_argument(argc == 2 ? argv[1] : (char[]){ "" });
	struct helper_message request = { .kind = MESSAGE_LOOK_UP,
					  .family = family };

	daemon_attach(ignore);
	read_files();
	split_url();
	become_confined(CONFINED_PROBE);
	deadline = clock_now() + limit_ms;
	if (*host == '[' && family == AF_INET6)
		fetch(NULL);
	if (*host == '[')
		on_addresses(&(struct helper_message){ .error = ENODATA });
	snprintf(request.text, sizeof(request.text), "%s", host);
	timer_start(&limit, limit_ms);
	search_start(&request, on_addresses);
	while (!loop_turn(true))
		continue;
	return EXIT_FAILURE;
}
