/* A line on stderr that shows how far a long job has come. It appears only on a terminal. */
#ifndef RTM_COMMON_PROGRESS_H
#define RTM_COMMON_PROGRESS_H

/* Both are seconds of sound; `total` is 0 if it is not known. Calls may be frequent. */
void progress_show(double done, double total);

void progress_erase(void);

#endif
