/* Whether iptables' other back end, which libiptc cannot read, is in use. */
#ifndef COMPANION_AUDIT_NFTABLES_H
#define COMPANION_AUDIT_NFTABLES_H

/*
 * 1 if nf_tables holds a chain of that family (NFPROTO_IPV4 or NFPROTO_IPV6), 0
 * if it holds none or the kernel lacks it, or -1 with errno set.
 */
int nftables_in_use(unsigned char family);

#endif
