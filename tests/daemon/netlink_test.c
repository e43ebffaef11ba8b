/* Answers that a real kernel gives only by chance. Nothing is sent to one. */
#include "tests/support/unit.h"

#include <errno.h>
#include <linux/fib_rules.h>
#include <linux/rtnetlink.h>

#include "daemon/kernel/kernel.h"
#include "daemon/linux/netlink.h"

static unsigned int requests, interrupted_dumps;
static bool flag_on_last_message;
static uint16_t asked_type;

ssize_t __wrap_mnl_socket_sendto(const struct mnl_socket *socket,
				 const void *bytes, size_t size)
{
	(void)socket;
	asked_type = ((const struct nlmsghdr *)bytes)->nlmsg_type;
	requests++;
	return (ssize_t)size;
}

/* One rule or route, whose table says which request it answers. */
static struct nlmsghdr *put_item(void *bytes)
{
	struct nlmsghdr *item = mnl_nlmsg_put_header(bytes);
	struct rtmsg *header =
		mnl_nlmsg_put_extra_header(item, sizeof(*header));

	item->nlmsg_type = RTM_NEWROUTE;
	header->rtm_family = AF_INET;
	if (asked_type == RTM_GETRULE) {
		mnl_attr_put_u32(item, FRA_TABLE, requests);
		mnl_attr_put_u8(item, FRA_PROTOCOL, FIB_PROTOCOL);
	} else {
		mnl_attr_put_u32(item, RTA_TABLE, requests);
		header->rtm_protocol = FIB_PROTOCOL;
	}
	return item;
}

ssize_t __wrap_mnl_socket_recvfrom(const struct mnl_socket *socket, void *bytes,
				   size_t size)
{
	struct nlmsghdr *item = put_item(bytes);
	struct nlmsghdr *done =
		mnl_nlmsg_put_header(mnl_nlmsg_get_payload_tail(item));

	(void)socket;
	(void)size;
	done->nlmsg_type = NLMSG_DONE;
	mnl_nlmsg_put_extra_header(done, sizeof(int));
	if (requests <= interrupted_dumps)
		(flag_on_last_message ? done : item)->nlmsg_flags |=
			NLM_F_DUMP_INTR;
	return item->nlmsg_len + done->nlmsg_len;
}

static void interrupt(unsigned int dumps, bool at_the_end)
{
	requests = 0;
	interrupted_dumps = dumps;
	flag_on_last_message = at_the_end;
}

static void an_interrupted_dump_is_made_again(void **state)
{
	struct array rules = ARRAY_OF(struct host_rule);
	struct array routes = ARRAY_OF(struct fib_route);

	(void)state;
	interrupt(2, false);
	assert_int_equal(fib_list_rules(&rules), 0);
	assert_int_equal(rules.count, 1);
	assert_int_equal(((struct fib_rule *)rules.items)->table, 3);

	interrupt(0, false);
	assert_int_equal(fib_list_routes(&routes), 0);
	interrupt(4, true);
	assert_int_equal(fib_list_routes(&routes), 0);
	assert_int_equal(routes.count, 2);
	assert_int_equal(((struct fib_route *)routes.items)[0].table, 1);
	assert_int_equal(((struct fib_route *)routes.items)[1].table, 5);
	array_free(&rules);
	array_free(&routes);
}

static void a_list_that_never_rests_is_an_error(void **state)
{
	struct array routes = ARRAY_OF(struct fib_route);

	(void)state;
	interrupt(1000, false);
	assert_int_equal(fib_list_routes(&routes), -EINTR);
	assert_int_equal(requests, NETLINK_DUMP_TRIES);
	array_free(&routes);
}

static void any_bus_works_or_fails_cleanly(void **state)
{
	struct netlink_request request;
	struct nlmsghdr *message = netlink_begin(&request, 0, 0, "", 1);

	(void)state;
	interrupt(0, false);
	assert_int_equal(netlink_talk(NETLINK_GENERIC, message, NULL, NULL), 0);
	assert_int_equal(netlink_talk(MAX_LINKS, message, NULL, NULL),
			 -EPROTONOSUPPORT);
	assert_int_equal(netlink_talk(-1, message, NULL, NULL),
			 -EPROTONOSUPPORT);
	assert_int_equal(requests, 1);
}

/* Wi-Fi sends one such after each scan. */
static void a_partial_message_tells_of_no_link(void **state)
{
	struct ifinfomsg header = { .ifi_index = 2 };
	struct netlink_request request;
	struct nlmsghdr *message = netlink_begin(&request, RTM_NEWLINK, 0,
						 &header, sizeof(header));
	struct link link;

	(void)state;
	mnl_attr_put_strz(message, IFLA_IFNAME, "wlan0");
	mnl_attr_put_u32(message, IFLA_WIRELESS, 0);
	assert_false(link_read(message, &link));
	mnl_attr_put_u32(message, IFLA_GROUP, 7);
	assert_true(link_read(message, &link));
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(an_interrupted_dump_is_made_again),
		cmocka_unit_test(a_list_that_never_rests_is_an_error),
		cmocka_unit_test(a_partial_message_tells_of_no_link),
		cmocka_unit_test(any_bus_works_or_fails_cleanly),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
