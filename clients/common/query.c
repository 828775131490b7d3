#include "query.h"

#include "allocation.h"

#include <stdlib.h>

DSPError query_call(DSPDevice *device, const char *method, const char *params, cJSON **answer)
{
    char *text = NULL;
    *answer = NULL;
    DSPError error = DSPCall(device, method, params, &text);
    if (error)
        return error;
    /* librtm has parsed it once already. */
    *answer = memory_require(json_parse(text));
    free(text);
    return kdspNoError;
}

bool query_check(DSPError error, Problem *problem)
{
    return !error || problem_set(problem, (int)error, "%s", DSPGetLastError());
}
