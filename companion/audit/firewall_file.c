/* A file's dumps and listings, alone or within a bug report. */
#include <stdlib.h>
#include <string.h>

#include "companion/audit/dump.h"
#include "companion/audit/listing.h"

#define BLANKS " \t"

/*
 * Other sections of a bug report hold batches that netd sent and rules that it
 * logged, which are not the firewall.
 */
enum section {
	SECTION_NONE,
	SECTION_LISTING,
	SECTION_DUMP,
	SECTION_OTHER
};

struct reader {
	struct lines *lines;
	struct firewall dumped, listed;
	struct dump dump;
	struct listing listing;
	enum section section;
	bool awaits_listing; /* the section has no chain so far */
	bool saw_nft;
};

static void end_section(struct reader *reader)
{
	struct heading heading = reader->listing.heading;

	listing_end(&reader->listing);
	if (reader->awaits_listing) {
		struct firewall_table *table = firewall_add_table(
			&reader->listed, heading.family,
			heading.table ? heading.table : UNNAMED_TABLE);

		table->source = SOURCE_COLUMNS;
		table->flaw = "is empty, so its command failed";
	}
	reader->awaits_listing = false;
	reader->listing.heading = (struct heading){ 0 };
}

static void start_section(struct reader *reader, const char *text)
{
	end_section(reader);
	reader->awaits_listing =
		heading_read_command(text, &reader->listing.heading);
	if (reader->awaits_listing)
		reader->section = SECTION_LISTING;
	else if (strchr(text, '(') && !strstr(text, "tables"))
		reader->section = SECTION_OTHER;
	else
		reader->section = SECTION_DUMP;
}

static void read_listing_line(struct reader *reader, char *line)
{
	struct listing *listing = &reader->listing;
	struct heading heading;

	if (listing_read_line(listing, line)) {
		reader->awaits_listing = false;
	} else if (strstr(line, "Table does not exist")) {
		/* The kernel lacks the table, so it holds nothing. */
		reader->awaits_listing = false;
		end_section(reader);
	} else if (!strncmp(line, "*** ", 4) && listing->table) {
		/* That is how dumpstate says that a command failed or took too long. */
		listing->table->flaw = "is cut short";
	} else if (heading_read_command(line, &heading)) {
		reader->awaits_listing = false;
		listing_end(listing);
		listing->heading = heading;
	}
}

static void read_line(struct reader *reader, char *line)
{
	char *text = line + strspn(line, BLANKS);
	size_t length = strlen(text);
	bool in_dump;

	while (length && strchr(BLANKS, text[length - 1]))
		text[--length] = '\0';
	if (!reader->dump.table && heading_is_section(text)) {
		start_section(reader, text);
		return;
	}
	if (reader->section == SECTION_OTHER &&
	    !strncmp(text, DUMP_HEADING, strlen(DUMP_HEADING)))
		reader->section = SECTION_DUMP;
	if (reader->section == SECTION_OTHER)
		return;
	reader->saw_nft |= !strncmp(text, "table ip", strlen("table ip"));
	in_dump = reader->dump.table;
	dump_read_line(&reader->dump, text);
	if (!in_dump)
		read_listing_line(reader, line);
}

static bool has_family(const struct firewall *firewall, enum family family)
{
	for (size_t i = 0; i < firewall->table_count; i++)
		if (firewall->tables[i].family == family ||
		    firewall->tables[i].family == FAMILY_UNKNOWN ||
		    family == FAMILY_UNKNOWN)
			return true;
	return false;
}

static void report_flaw(struct firewall *firewall, const char *file,
			const struct firewall_table *table)
{
	char *title = table->family == FAMILY_UNKNOWN
			      ? memory_join("the table ", table->name, "")
			      : firewall_title(table->family, table->name);
	char *start = memory_join(file, ": the listing of ", title);

	strings_add_once(&firewall->missing,
			 memory_join(start, " ", table->flaw));
	free(start);
	free(title);
}

/* A dump has all of its family's tables, and shows more than their listings. */
static void keep_tables(struct reader *reader, struct firewall *firewall)
{
	struct strings *missing = &reader->dumped.missing;

	for (size_t i = 0; i < reader->listed.table_count; i++) {
		struct firewall_table *table = &reader->listed.tables[i];

		if (has_family(&reader->dumped, table->family))
			continue;
		if (table->flaw)
			report_flaw(firewall, reader->lines->name, table);
		if (table->chain_count)
			firewall_move_table(firewall, table);
	}
	for (size_t i = 0; i < reader->dumped.table_count; i++)
		firewall_move_table(firewall, &reader->dumped.tables[i]);
	for (size_t i = 0; i < missing->count; i++)
		strings_add_once(&firewall->missing,
				 memory_copy(missing->items[i]));
}

static const char *why_empty(const struct reader *reader)
{
	if (reader->saw_nft)
		return "holds a listing of nft, which audit does not read; use iptables-nft-save -c";
	if (reader->section != SECTION_NONE)
		return "holds no table; is the bug report cut off before its IPTABLES section?";
	return "holds no table; if it is from iptables-save, try iptables-legacy-save and iptables-nft-save";
}

bool firewall_read_file(struct firewall *firewall, const char *path)
{
	struct lines *lines = lines_open(path);
	struct reader reader = {
		.lines = lines,
		.dump = { .firewall = &reader.dumped, .lines = lines },
		.listing = { .firewall = &reader.listed },
	};

	if (!lines)
		return false;
	while (lines_next(lines)) {
		lines_make_plain(lines);
		read_line(&reader, lines->text);
	}
	end_section(&reader);
	dump_end(&reader.dump);
	if (!lines->failed && !reader.dumped.table_count &&
	    !reader.listed.table_count && !reader.dumped.missing.count)
		lines_fail(lines, 0, why_empty(&reader));
	keep_tables(&reader, firewall);
	firewall_free(&reader.dumped);
	firewall_free(&reader.listed);
	return lines_close(lines);
}
