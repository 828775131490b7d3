/* JSON whose numbers are the shortest that read back exactly, which cJSON's are not. */
#ifndef RTM_COMMON_JSON_WRITE_H
#define RTM_COMMON_JSON_WRITE_H

#include <cJSON.h>

/* Each is to be freed with free(). The second has one value a line, and ends with a line's end. */
char *json_write_line(const cJSON *value);
char *json_write_page(const cJSON *value);

/* Prints one line on stdout, as text_print_json does. */
void json_print(const cJSON *value);

#endif
