#include "inputs.h"

#include <fts.h>
#include <sys/stat.h>

/* The buffer has no byte to spare, so that ASan sees any read past the input. */
static void visit_file(const char *path, size_t size, InputVisitor *visit)
{
    FILE *file = fopen(path, "rbe");
    uint8_t *data = malloc(size ? size : 1);
    require(file && data && fread(data, 1, size, file) == size, "cannot read %s", path);
    fclose(file);
    fprintf(stderr, "%s\n", path);
    visit(data, size);
    free(data);
}

int inputs_visit(int argc, char **argv, InputVisitor *visit)
{
    size_t count = 0;
    FTS *tree = argc > 1 ? fts_open(argv + 1, FTS_LOGICAL, NULL) : NULL;
    require(tree, "usage: %s FILE_OR_FOLDER...", argv[0]);
    for (const FTSENT *entry = NULL; (entry = fts_read(tree));) {
        if (entry->fts_info == FTS_D || entry->fts_info == FTS_DP)
            continue;
        require(entry->fts_info == FTS_F, "%s is not a file", entry->fts_path);
        visit_file(entry->fts_path, (size_t)entry->fts_statp->st_size, visit);
        count++;
    }
    fts_close(tree);
    require(count > 0, "there are no inputs");
    return 0;
}
