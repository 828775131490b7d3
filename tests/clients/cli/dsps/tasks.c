#include "tasks.h"

#include "support/quotes.h"

int tasks_setup(void **state)
{
    if (harness_setup(state) != 0)
        return -1;
    quotes_write("most.json", "{'modules': [{'id': 'a', 'use': 'gain', 'gpb_us': 2400}]}");
    quotes_write("wide.json", "{'modules': [{'id': 'a', 'use': 'gain', 'gpb_us': 5200}]}");
    quotes_write("long.json", "{'modules': [{'id': 'a', 'use': 'mixer', 'gpb_us': 2600},"
                              "{'id': 'b', 'use': 'mixer', 'gpb_us': 2600}]}");
    quotes_write("halves.json",
                 "{'split': 2, 'modules': [{'id': 'a', 'use': 'gain', 'gpb_us': 1000}]}");
    return 0;
}
