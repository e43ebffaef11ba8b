#include "daemon/config/data_plan.h"

#include <stdio.h>

#include "daemon/config/size.h"
#include "daemon/facts/fact.h"

#define LAST_DAY 31
#define DEFAULT_WARNING "80%"
/* Far below where a sum with the kernel's totals could overflow. */
#define LARGEST_CAP (UINT64_C(1) << 60)
#define SHOWN_BYTES 40

struct words {
	const char *const *next, *const *end;
	char joined[64];
};

/* The next word, with the one after it if that is its unit. */
static const char *take_size(struct words *words)
{
	const char *number = *words->next++;

	if (words->next == words->end || !size_is_split(number, *words->next) ||
	    snprintf(words->joined, sizeof(words->joined), "%s%s", number,
		     *words->next) >= (int)sizeof(words->joined))
		return number;
	words->next++;
	return words->joined;
}

static bool refuse(struct text *problem, const char *word, const char *why)
{
	text_add_word(problem, word, SHOWN_BYTES);
	text_add(problem, why);
	return false;
}

static bool refuse_size(struct text *problem, const char *word,
			enum size_fault fault, const char *why)
{
	if (fault == SIZE_HAS_COMMA)
		why = " has a comma that may be a decimal one or separate thousands; write it as 1.5GB or 1500MB";
	if (fault == SIZE_MAY_BE_BITS)
		why = " may be bits; write bytes with a capital B, as in 5GB";
	if (fault != SIZE_MAY_BE_PERCENT)
		return refuse(problem, word, why);
	refuse(problem, word, " may be a percentage or bytes; write ");
	refuse(problem, word, "% or ");
	return refuse(problem, word, "B");
}

static bool read_cap(struct words *words, struct data_plan *plan,
		     struct text *problem)
{
	const char *word = take_size(words);
	enum size_fault fault = size_parse(word, LARGEST_CAP, &plan->cap);

	return (!fault && plan->cap) ||
	       refuse_size(problem, word, fault,
			   " is not a size, such as 500MB or 1.5GB");
}

static bool read_day(struct words *words, struct data_plan *plan,
		     struct text *problem)
{
	const char *word = words->next < words->end ? *words->next++ : "1";

	return (parse_value(word, &plan->start_day) && plan->start_day &&
		plan->start_day <= LAST_DAY) ||
	       refuse(problem, word,
		      " is not a day of the month, from 1 to 31");
}

static bool read_warning(struct words *words, struct data_plan *plan,
			 struct text *problem)
{
	const char *word =
		words->next < words->end ? take_size(words) : DEFAULT_WARNING;
	enum size_fault fault =
		size_parse_part(word, plan->cap, &plan->warning);

	return (!fault && plan->warning) ||
	       refuse_size(problem, word, fault,
			   " is not a part of the cap, such as 400MB or 80%");
}

bool data_plan_parse(const char *const *given, size_t count,
		     struct data_plan *plan, struct text *problem)
{
	struct words words = { .next = given + 1, .end = given + count };

	*plan = (struct data_plan){ 0 };
	if (!fact_set_interface(plan->interface, given[0]))
		return refuse(problem, given[0], " is not an interface's name");
	if (!read_cap(&words, plan, problem) ||
	    !read_day(&words, plan, problem) ||
	    !read_warning(&words, plan, problem))
		return false;
	return words.next == words.end ||
	       refuse(problem, *words.next,
		      " comes after the warning, which is the last word");
}
