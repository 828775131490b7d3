/* Reads JSON in whatever locale the application has set. */
#ifndef RTM_LIBRTM_PARSE_H
#define RTM_LIBRTM_PARSE_H

#include <cJSON.h>

/* NULL unless `text` is one whole value. `stop`, which may be NULL, gets where the reading ended.
 */
cJSON *parse_json(const char *text, const char **stop);

#endif
